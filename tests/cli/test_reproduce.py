import argparse

import pytest

from lmcore.cli import reproduce
from lmcore.reproduction import palma_chan
from lmcore.reproduction.table import Row, Table
from lmcore.reproduction.texts import TEXTS


def run(*arguments):
    parser = argparse.ArgumentParser()
    reproduce.add_parser(parser.add_subparsers())
    args = parser.parse_args(["reproduce", *arguments])
    return args.run(args)


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    monkeypatch.delenv("LMCORE_DATA", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def test_an_absent_file_is_named_and_stops_no_other_text(no_data, monkeypatch, capsys):
    monkeypatch.setattr(reproduce, "TEXTS", list(TEXTS)[:2])
    assert run("--quick") == 0
    out = capsys.readouterr().out
    first, second = " ".join(out.split()).split("## Palma & del Pino")
    assert "**Misprint.**" in first
    assert "lmcore datasets --download franc" in first
    assert "fredgraph.csv?id=EXFRUS" in first
    assert "| printed | computed | difference |" in second
    assert "The remaining tables were not computed" in first


def test_nothing_computed_is_a_failure(no_data):
    assert run("palma-chan") == 1


def test_progress_stays_out_of_the_tables_and_of_a_log(monkeypatch, capsys):
    def tables(quick, progress):
        for done in range(1, 101):
            progress(done, 100)
        yield Table(f"quick={quick}", [Row("d", 0.1, 0.2)])

    monkeypatch.setattr(palma_chan, "tables", tables)
    assert run("palma-chan", "--quick") == 0
    out, err = capsys.readouterr()
    assert out.startswith("Quick mode")
    assert "### quick=True" in out
    assert "%" not in out
    assert err == ""


def test_an_unknown_text_lists_the_known_ones(capsys):
    with pytest.raises(SystemExit):
        run("hurst")
    assert "palma-del-pino" in capsys.readouterr().err
