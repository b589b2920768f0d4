"""The pieces that every page is laid out with."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import NoReturn

import pandas as pd
import streamlit as st

from lmcore.base.errors import InputError
from lmcore.base.export import to_csv
from lmcore.dashboard.kit import controls
from lmcore.dashboard.kit.text import plain, prose
from lmcore.scenes.kit.parts import with_unit as with_unit

_MOST_ROWS_SHOWN = 2_000
_TIGHT_STYLE = """<style>
[data-testid="stMain"] [data-testid="stAlertContainer"] { padding-block: 0.25rem; }
[data-testid="stMain"] [data-testid="stAlertContainer"] p,
.st-key-findings button p { font-size: 0.875rem; }
[data-testid="stMain"] button[kind="tertiary"] { min-height: 1.5rem; padding-block: 0; }
[data-testid="stMain"] .st-key-choice { row-gap: 0; }
.st-key-findings button[kind="secondary"] { min-height: 2rem; padding-block: 0; }
</style>"""


class WaitingError(Exception):
    """The page has asked for something, such as a file, and has no more to show yet."""


def heading(title: str, purpose: str) -> None:
    """The page's title, and beside it one sentence on its purpose."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        st.subheader(title, anchor=False, width="content")
        st.caption(purpose, width="stretch")


def tighten() -> None:
    """Smaller warnings and links, for a page that has several above its first chart."""
    st.html(_TIGHT_STYLE)


def show_views(views: Mapping[str, tuple[str, Callable[..., None]]], *shared: object) -> None:
    """Tabs of views, of which only the open one is called.

    Parameters
    ----------
    views : mapping
        {name: (title, view)}.
    *shared
        The view's arguments.
    """
    name, tab = controls.tabs({name: title for name, (title, _) in views.items()})
    with tab, refusals():
        views[name][1](*shared)


def wait_for(request: str) -> NoReturn:
    """End the page here with a hint. Unlike `st.stop`, it lets the address be updated."""
    raise WaitingError(request)


@contextmanager
def refusals() -> Iterator[None]:
    """Show an InputError as its sentence, and go on with what follows the block."""
    try:
        yield
    except InputError as error:
        st.error(plain(error), icon=":material/error:")
    except WaitingError as request:
        st.info(str(request), icon=":material/info:")


def show_warnings(sentences: Iterable[str]) -> None:
    """One box, in a place that is there even when empty, so that the charts below stay put.

    Parameters
    ----------
    sentences : iterable of str
        The library's warnings, as plain text.
    """
    place = st.empty()
    if listed := [prose(sentence) for sentence in sentences]:
        place.warning("  \n".join(listed), icon=":material/warning:")


def show_table(frame: pd.DataFrame, name: str, formats: Mapping[str, str] | str = "%.4g") -> None:
    """A table with its download.

    Parameters
    ----------
    frame : DataFrame
        With units in the column names.
    name : str
        As for `download_table`.
    formats : str or mapping
        Printf-style, for all columns of floats or by column.
    """
    chosen = dict.fromkeys(frame.columns, formats) if isinstance(formats, str) else formats
    # Headings always stand at the left, so a number at the right would sit beside the wrong one.
    column = partial(st.column_config.NumberColumn, alignment="left")
    config = {str(c): column(format="%d") for c in frame.select_dtypes("integer")}
    config |= {
        str(c): column(format=chosen.get(c, "%.4g")) for c in frame.select_dtypes("floating")
    }
    shown = frame.iloc[:_MOST_ROWS_SHOWN]
    if isinstance(shown.index, pd.DatetimeIndex | pd.PeriodIndex):
        shown = shown.set_axis(shown.index.astype(str))
    counts_rows = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
    st.dataframe(shown, column_config=config, hide_index=counts_rows, placeholder="–")
    if len(frame) > len(shown):
        st.caption(f"The first {len(shown):,} of {len(frame):,} rows. The download has them all.")
    download_table(frame, name)


def download_table(frame: pd.DataFrame, name: str, label: str = "Download as CSV") -> None:
    """A button that downloads a table as CSV.

    Parameters
    ----------
    frame : DataFrame
        Written only when the button is pressed.
    name : str
        The file's stem, which must be unique on the page.
    label : str
        Of the button.
    """
    st.download_button(
        label,
        partial(to_csv, frame),
        file_name=f"{name}.csv",
        mime="text/csv",
        key=f"download {name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def show_code(*parts: str) -> None:
    """A snippet that runs as it is and prints the numbers on screen. Quote names with `!r`."""
    with st.expander("Show the code", icon=":material/code:"):
        st.code("\n".join(["import lmcore", "", *filter(None, parts)]), language="python")
