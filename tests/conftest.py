import os
from pathlib import Path

# The matrices are small; BLAS threads only fight with the other test worker.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

PAPER_DATA = Path(os.environ.get("LMCORE_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture
def paper_data(monkeypatch):
    """The folder with the papers' series, which are not ours to ship."""
    if not PAPER_DATA.is_dir():
        pytest.skip("the papers' series are absent: set LMCORE_DATA to their folder")
    monkeypatch.setenv("LMCORE_DATA", str(PAPER_DATA))
    return PAPER_DATA
