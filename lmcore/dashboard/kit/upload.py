"""The visitor's own file. It lives in their session only, never in a cache that others share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from lmcore.base.wording import counted, missing_in_words
from lmcore.dashboard.kit import controls, layout, spec_controls, upload_options
from lmcore.dashboard.kit.text import plain
from lmcore.plots import palette
from lmcore.reading.attempt import Attempt, attempt
from lmcore.reading.decisions import ChoiceNeeded, Decision
from lmcore.reading.table import Table
from lmcore.timeline.series import time_label

_PASTED = "pasted text"
_LONGEST_INLINE_TEXT = 50_000
_ROWS_SHOWN = 200
_ACCOUNTS_SHOWN = 20
_DETAILS = "How the file was read"
_DROP_ZONE_HEIGHT = 170
_DROP_ZONE_STYLE = f"""<style>
.st-key-drop-zone [data-testid="stFileUploaderDropzone"] {{ height: {_DROP_ZONE_HEIGHT}px;
    flex-direction: column; align-items: center; justify-content: center;
    border: 2px dashed {palette.LONG_MEMORY}; }}
.st-key-drop-zone [data-testid="stFileUploaderDropzoneInstructions"] {{ flex: none; margin: 0; }}
</style>"""


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    frame: pd.DataFrame  # every numeric column, named by strings, on the regular grid
    default_column: str
    code: str  # a snippet that defines `table` as this frame
    decisions: tuple[Decision, ...]
    where: dict[str, str]  # which series of a stack this is


@dataclass(frozen=True, eq=False)
class AllSeries:
    """`content`, `columns` and `reading` are as `fit_many` takes them."""

    content: bytes | str
    columns: list[str]
    reading: dict[str, Any]
    count: int
    opening: str  # the code that must come before `source`
    source: str  # the file, in code


@dataclass
class _Held:
    """Kept apart from the widgets, which forget their values on a change of page."""

    name: str
    content: bytes | str
    options: dict[str, Any] = field(default_factory=dict)
    token: str = field(default_factory=lambda: uuid4().hex)
    read_with: dict[str, Any] | None = None
    reading: Attempt = field(default_factory=Attempt)


def uploaded_table(welcome: Callable[[], None] | None = None) -> Upload:
    """Call it outside `with st.sidebar`: it draws in the sidebar and on the page itself.

    Until there is a readable file, it ends the page with a request. `welcome` draws below the
    empty drop zone, to say what the page will do.
    """
    held: _Held | None = st.session_state.get("_upload")
    if held is None:
        _show_drop_zone()
        if welcome is not None:
            welcome()
        layout.wait_for("Your file stays in this session. No other visitor sees it.")
    with st.sidebar:
        _offer_another(held)
    with st.container():
        reading = _read(held)
        form = upload_options.Form(held.options, held.token, reading)
        with st.sidebar:
            form.choices()
        if reading.table is None:
            _show_refusal(reading, form)
        else:
            _show_outcome(reading.table, reading, form)
    if reading.table is None:
        layout.wait_for("The page goes on as soon as the file can be read.")
    table = reading.table
    opening, source = _source_code(held)
    options = "".join(f", {name}={value!r}" for name, value in held.options.items())
    code = f"{opening}\ntable = lmcore.read_table({source}{options}).frame"
    return Upload(
        held.name, table.frame, table.default_column, code, table.decisions, reading.where
    )


def all_series(column: str) -> AllSeries | None:
    """Every series in the visitor's file, if it has several; of a stack, those in `column`."""
    held: _Held | None = st.session_state.get("_upload")
    if held is None or len(held.reading.series) < 2:
        return None
    options = {name: value for name, value in held.options.items() if name != "where"}
    columns = options.pop("columns", [])
    if keys := list(held.reading.keys):
        columns = [column]
        options |= {"keys": keys} if "aggregate" in options or "frequency" in options else {}
    count = len(held.reading.series)
    return AllSeries(held.content, columns, options, count, *_source_code(held))


def open_series(name: str) -> None:
    """Turn the page to one of `all_series`. Call it from a callback."""
    held: _Held = st.session_state["_upload"]
    if held.reading.keys.empty:
        controls.set_values({"column": name})
    else:
        held.options["where"] = held.reading.keys.iloc[held.reading.series.index(name)].to_dict()
    spec_controls.make_automatic()


def hold(name: str, content: bytes | str) -> None:
    """Take a file, or pasted text, as the visitor's own. Call it from a callback."""
    st.session_state["_upload"] = _Held(name, content)
    if not spec_controls.is_awaited():
        spec_controls.make_automatic()


def columns_held() -> int:
    """How many columns of numbers the visitor's file has; 0 if none has been read."""
    held: _Held | None = st.session_state.get("_upload")
    return 0 if held is None or held.reading.table is None else held.reading.table.frame.shape[1]


def _show_drop_zone() -> None:
    st.html(_DROP_ZONE_STYLE)
    st.markdown(
        "Choose a CSV file, a text file or a workbook, or **drop it here**, just as you "
        "downloaded it. Dates are optional, and gaps are welcome."
    )
    file, text = st.columns([5, 2])
    with file.container(key="drop-zone"):
        _ask_for_file()
    with text:
        _ask_for_text(_DROP_ZONE_HEIGHT + 28)  # its height counts its label


def _offer_another(held: _Held) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.caption(f":material/description: {plain(held.name)}", width="stretch")
        st.button("Remove", type="tertiary", on_click=st.session_state.pop, args=("_upload",))
    with st.expander("Another file"):
        _ask_for_file()
        _ask_for_text(68)


def _ask_for_file() -> None:
    st.file_uploader(
        "File",
        help="CSV or other text, JSON, xlsx, xls, ods, Parquet or Stata, even in a zip or gzip.",
        **_taking("file"),
    )


def _ask_for_text(height: int) -> None:
    st.text_area(
        "Or paste",
        height=height,
        placeholder="Cells from a spreadsheet",
        help="One value a line, or columns with dates. Click outside the box to apply.",
        **_taking("text"),
    )


def _taking(kind: str) -> dict[str, Any]:
    """The key and the callback of an input."""
    turn = st.session_state.get("_upload_round", 0)
    key = f"_upload_{kind}{turn}"

    def take() -> None:
        given = st.session_state[key]
        if isinstance(given, str) and given.strip():
            hold(_PASTED, given)
        elif given and not isinstance(given, str):
            hold(given.name, given.getvalue())
        # New keys empty both inputs, so that neither shows data that is no longer in use.
        st.session_state["_upload_round"] = turn + 1

    return {"key": key, "on_change": take}


def _read(held: _Held) -> Attempt:
    if held.read_with != held.options:
        with st.session_state["_corner"], st.spinner("Reading…"):
            held.reading = attempt(held.content, **held.options)
            if held.reading.where:
                held.options["where"] = held.reading.where
            held.read_with = dict(held.options)
    return held.reading


def _show_refusal(reading: Attempt, form: upload_options.Form) -> None:
    if isinstance(reading.refusal, ChoiceNeeded):
        problem = upload_options.with_labels(reading.refusal.problem)
        st.warning(plain(problem), icon=":material/help:")
        form.offer(reading.refusal)
    else:
        st.error(plain(upload_options.with_labels(str(reading.refusal))), icon=":material/error:")
    with st.expander(_DETAILS, expanded=True, icon=":material/table_view:"):
        _show_preview(reading)
        form.overrides()


def _show_outcome(table: Table, reading: Attempt, form: upload_options.Form) -> None:
    """In few lines, since the forecast has to fit on the same screen."""
    words, link = st.columns([5, 1], vertical_alignment="center", gap="xxsmall")
    words.caption(plain(_summary(table)))
    details = link.container(horizontal_alignment="right")
    with details.popover(f":primary[{_DETAILS}]", type="tertiary"), st.container(width=660):
        _show_details(table, reading, form)
    doubts = [upload_options.with_labels(d.text) for d in table.decisions if d.caution]
    more = [f"And {len(doubts) - 2} more, under “{_DETAILS}”."] if len(doubts) > 3 else []
    layout.show_warnings(doubts[: 2 if more else 3] + more)


def _show_details(table: Table, reading: Attempt, form: upload_options.Form) -> None:
    decisions, preview, options = st.tabs(["Decisions", "Preview", "Overrule"])
    decisions.markdown(_in_paragraphs(table.decisions))
    with preview:
        _show_preview(reading)
    with options:
        form.overrides()


def _summary(table: Table) -> str:
    series = table.series()
    first, last = (time_label(series.index[end]) for end in (0, -1))
    calendar = next((d.text for d in table.decisions if d.option == "frequency"), "It is undated.")
    return (
        f"{series.name} has {counted(series.count(), 'value')} from {first} to {last}, and "
        f"{missing_in_words(series.isna().to_numpy())}. {calendar}"
    )


def _show_preview(reading: Attempt) -> None:
    written, understood = st.columns(2)
    written.caption("As written")
    lines = pd.RangeIndex(1, len(reading.first_lines) + 1, name="line")
    written.dataframe(pd.DataFrame({"text": reading.first_lines}, lines), height=210)
    with understood:
        if reading.table is not None:
            st.caption("As read")
            shown = reading.table.frame.iloc[:_ROWS_SHOWN]
            st.dataframe(shown.set_axis(shown.index.astype(str)), height=210, placeholder="—")
            layout.download_table(reading.table.frame, "as-read")


def _in_paragraphs(decisions: tuple[Decision, ...]) -> str:
    """The file as a whole first, then a line for each account of gaps."""
    texts = [(d.option, plain(upload_options.with_labels(d.text))) for d in decisions]
    gaps = [text for option, text in texts if option in ("missing", "sentinels")]
    rest = [text for option, text in texts if option not in ("missing", "sentinels")]
    if len(gaps) > _ACCOUNTS_SHOWN:
        gaps[_ACCOUNTS_SHOWN:] = [f"And {len(gaps) - _ACCOUNTS_SHOWN:,} more such lines."]
    return "  \n".join([" ".join(rest), *gaps])


def _source_code(held: _Held) -> tuple[str, str]:
    """Opening lines, and an expression for the file."""
    if isinstance(held.content, bytes):
        return "# Run this in the folder that holds your file.", repr(held.name)
    if len(held.content) <= _LONGEST_INLINE_TEXT:
        return f"import io\n\ntext = {held.content!r}", "io.StringIO(text)"
    return "# First save the pasted text as pasted.txt.", "'pasted.txt'"
