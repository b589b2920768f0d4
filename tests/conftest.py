import gc
import os
from pathlib import Path
from unittest import mock

# The matrices are small; BLAS threads only fight with the other test worker.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

PAPER_DATA = Path(os.environ.get("LMCORE_DATA", Path(__file__).parents[2] / "shared" / "data"))


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all that the libraries have loaded
    gc.set_threshold(50_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """By file, but with one worker, and so one server and one page, for all the browser tests."""
    from xdist.scheduler import LoadFileScheduling

    class ByFile(LoadFileScheduling):
        def _split_scope(self, nodeid):
            return "browser" if nodeid.startswith("tests/browser/") else nodeid.partition("::")[0]

    return ByFile(config, log) if config.getvalue("dist") == "loadfile" else None


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """Each AppTest would search every installed package, which takes longer than its page."""
    search = "streamlit.components.v2.manifest_scanner.scan_component_manifests"
    with mock.patch(search, return_value=[]):
        yield


@pytest.fixture
def paper_data(monkeypatch):
    """The folder with the papers' series, which are not ours to ship."""
    if not PAPER_DATA.is_dir():
        pytest.skip("the papers' series are absent: set LMCORE_DATA to their folder")
    monkeypatch.setenv("LMCORE_DATA", str(PAPER_DATA))
    return PAPER_DATA
