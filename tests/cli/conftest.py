from types import SimpleNamespace

import pytest

from lmcore.cli import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `lmcore` with a line of arguments, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        return SimpleNamespace(status=status, **capsys.readouterr()._asdict())

    return run
