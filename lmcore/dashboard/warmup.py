"""Loads the library and compiles its kernels in the background, while the browser starts."""

import pkgutil
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

import streamlit as st

from lmcore.dashboard import SHELL

_begun, _imported, _compiled = threading.Lock(), threading.Event(), threading.Event()


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    _start()
    yield


def wait_for_imports() -> None:
    """One thread imports everything: two visitors importing a package at once can deadlock."""
    _start()
    _imported.wait()


def has_imported() -> bool:
    return _imported.is_set()


def wait_for_filter() -> None:
    """Hold a page that needs the filter, and say why."""
    if not _compiled.is_set():
        message = "Compiling the filter. The first start takes about 20 seconds; later ones do not."
        with st.session_state["_corner"], st.spinner(message, show_time=True):
            _compiled.wait()


def _start() -> None:
    if _begun.acquire(blocking=False):
        threading.Thread(target=_prepare, daemon=True).start()


def _prepare() -> None:
    try:
        from lmcore.scenes.browser import vega

        threading.Thread(target=vega, daemon=True).start()
        for module in pkgutil.walk_packages([str(SHELL.parent)], "lmcore.dashboard."):
            if not module.name.endswith(f".{SHELL.stem}"):
                import_module(module.name)
        _imported.set()
        _exercise_kernels()
    finally:  # after a failure, let the page run into it and report it
        _imported.set()
        _compiled.set()


def _exercise_kernels() -> None:
    import numpy as np

    from lmcore.model import Arfima
    from lmcore.results.fitting import fit
    from lmcore.spr.fitting import fit_spr

    model = Arfima(0.2)
    y = np.random.default_rng(1).normal(size=100)
    model.loglike(y)
    y[7] = np.nan
    fitted = fit(y, diff=0)
    _compiled.set()  # most first charts need no more
    time.sleep(2)  # and should have the processor to themselves
    fitted.impute()
    model.pacf(3)
    fit(y, diff=0, method="sparse_ar")
    fit_spr(y, np.cos(np.arange(100.0)))
