"""The series that the pages work on: an example, a simulation or an upload, and the part used."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import streamlit as st

from lmcore import datasets
from lmcore.base.errors import InputError
from lmcore.dashboard.kit import (
    controls,
    layout,
    model_controls,
    settings,
    spec_controls,
    upload_welcome,
    work,
)
from lmcore.dashboard.kit.upload import uploaded_table
from lmcore.gaps.patterns import Ranges
from lmcore.model import Arfima
from lmcore.reading.decisions import Decision
from lmcore.terms.transforms import repeats_as_missing
from lmcore.timeline.series import time_label

_SOURCES = {"example": "Example", "simulate": "Simulate", "upload": "Upload"}
_SLIDER_YEARS = range(1685, 2255)  # Streamlit's date slider raises outside them


@dataclass(frozen=True, eq=False)
class Source:
    """A series as it was loaded."""

    name: str  # a data set's name, "simulated" or "upload"
    title: str  # plain text: pass it through `plain` for Markdown
    unit: str
    series: pd.Series
    code: str  # defines `y`
    credit: str = ""
    usual_transform: str = "none"
    truth: Arfima | None = None
    others: pd.DataFrame | None = None  # further columns of an upload, in `table` in the code
    reading: tuple[Decision, ...] = ()  # how an upload was read


@dataclass(frozen=True, eq=False)
class Selection:
    """A source, cut to the chosen dates, with its regressors."""

    source: Source
    series: pd.Series  # in the data's units
    code: str  # defines `y`, and `exog` if there are regressors
    regressors: pd.DataFrame | None = None  # from the series' first time, perhaps past its last

    @property
    def title(self) -> str:
        """The source's title, with the span in use if the range is cut."""
        title, index = self.source.title, self.series.index
        if len(index) == len(self.source.series):
            return title
        subject, _, span = title.rpartition(", ")
        if self.source.name in datasets.names() and subject and any(map(str.isdigit, span)):
            title = subject
        return f"{title}, {time_label(index[0])} to {time_label(index[-1])}"

    @property
    def exog(self) -> pd.DataFrame | None:
        return None if self.regressors is None else self.regressors.iloc[: len(self.series)]


def choose_series() -> Selection:
    """Draw the picker in the sidebar. Call it outside `with st.sidebar`, as for `choose_source`."""
    source = choose_source()
    identity = (source.name, source.title, len(source.series))
    controls.reset_when(identity, "transform", "repeats", "range", "omit", shared=True)
    with st.sidebar:
        names = _choose_regressors(source)
    with st.sidebar.expander("Dates and bad values"):
        start, stop = choose_rows(
            source.series.index, "range", "Range", help="Use only this part.", shared=True
        )
        omitted = _choose_omitted(source.series.index)
        drop_repeats = controls.toggle(
            "repeats",
            "Repeats as missing",
            help="Treat a value equal to the one before it as a gap: old records were often "
            "copied forward.",
            shared=True,
        )

    series, code = source.series, [source.code]
    if omitted:
        series = Ranges.parse(omitted, series.index).apply(series)
        code.append(f"y = lmcore.gaps.Ranges.parse({omitted!r}, y.index).apply(y)")
    series = series.iloc[start:stop]
    if series.empty:
        raise InputError("No time point lies in the chosen range. Widen it.")
    if len(series) < len(source.series):
        code.append(f"y = y.iloc[{start}:{stop}]")
    if drop_repeats:
        series = repeats_as_missing(series)
        code.append("y = lmcore.repeats_as_missing(y)")
    if source.others is None or not names:
        return Selection(source, series, "\n".join(code))
    code.append(f"regressors = table.loc[y.index[0] :, {names!r}]")
    code.append("exog = regressors.iloc[: len(y)]")
    return Selection(source, series, "\n".join(code), source.others[names].iloc[start:])


def _choose_regressors(source: Source) -> list[str]:
    if source.others is None:
        return []
    return controls.choices(
        "regressors",
        "Regressors",
        list(source.others.columns),
        help="Other columns that explain the series. They enter untransformed, and a time at "
        "which one is missing counts as a gap. Values past the series' end feed the forecast.",
        shared=True,
    )


def _choose_omitted(index: pd.Index) -> str:
    typed = controls.text(
        "omit",
        "Treat as missing",
        help="Times whose values are not to be trusted, or ranges of them, separated by commas.",
        placeholder=f"such as {time_label(index[len(index) // 2])}",
        shared=True,
    )
    try:
        Ranges.parse(typed, index)
    except InputError as error:
        raise InputError(f"“Treat as missing” cannot be used. {error}") from None
    return typed.strip()


def choose_source() -> Source:
    with st.sidebar:
        origin = controls.choice(
            "source",
            "Data",
            _SOURCES,
            help="The choice follows you to the other pages.",
            style="buttons",
            shared=True,
            on_pick=spec_controls.make_automatic,
        )
    if origin == "upload":
        return choose_upload(upload_welcome.show)
    return _example() if origin == "example" else _simulation()


def load_example(name: str) -> pd.Series:
    """A data set. One that is not at hand ends the page with an offer to download it."""
    if not datasets.is_available(name):
        offer_download(name)
        layout.wait_for("Until then, choose one of the series that ship with lmcore.")
    return work.compute("Loading…", datasets.load, name)


def offer_download(name: str) -> None:
    """Say where a data set that does not ship comes from, and fetch it on request."""
    try:
        datasets.load(name)
    except InputError as absence:
        # Our own words, left unescaped so that the address can be followed and copied.
        st.info(str(absence), icon=":material/cloud_download:")
    if st.button(f"Download: {datasets.info(name).title}", key=f"fetch {name}"):
        with st.spinner("Downloading…"), layout.refusals():
            datasets.load(name, download=True)
            st.rerun()


def _example() -> Source:
    titles = {name: datasets.info(name).title for name in datasets.names()}
    with st.sidebar:
        name = controls.choice(
            "series",
            "Series",
            titles,
            "nile",
            help="The last few are the papers' own, and are downloaded on request.",
            shared=True,
            on_pick=spec_controls.make_automatic,
        )
    info, code = datasets.info(name), f"y = lmcore.datasets.load({name!r})"
    credit = f"{info.description} {info.credit}"
    return Source(name, info.title, info.unit, load_example(name), code, credit, info.transform)


def _simulation() -> Source:
    with st.sidebar.expander("True model", expanded=True):
        d = controls.slider(
            "true_d",
            "True d",
            -0.49,
            1.49,
            0.3,
            0.01,
            help="The memory of the simulated series. From 0.5 up it is not stationary.",
            shared=True,
        )
        phi = model_controls.phi_slider(0.0, "true_phi", shared=True)
        theta = model_controls.theta_slider(0.0, "true_theta", shared=True)
        n = controls.choice(
            "true_n",
            "Length",
            (50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000),
            500,
            help="Number of time points.",
            style="slider",
            shared=True,
        )
        explanation = "Another number gives another draw from the same model."
        seed = controls.number("true_seed", "Seed", 0, 10**6, 1, help=explanation, shared=True)
    model = Arfima(d, [phi] if phi else [], [theta] if theta else [])
    code = f"y = pd.Series(lmcore.Arfima({d}, {list(model.ar)}, {list(model.ma)})"
    code = f"import pandas as pd\n\n{code}.simulate({n}, seed={seed}))"
    series = pd.Series(model.simulate(n, seed))
    return Source("simulated", "Simulated series", "Value", series, code, truth=model)


def choose_upload(welcome: Callable[[], None] | None = None) -> Source:
    upload = uploaded_table(welcome)
    with st.sidebar:
        column = controls.choice(
            "column",
            "Column",
            list(upload.frame.columns),
            upload.default_column,
            help="The column of the file to model.",
            shared=True,
            on_pick=spec_controls.make_automatic,
        )
    # Cut to the column's own ends, so that a forecast starts after its last observation.
    series = upload.frame[column]
    series = series.loc[series.first_valid_index() : series.last_valid_index()]
    code = f"{upload.code}\ny = table[{column!r}]"
    if len(series) < len(upload.frame):
        code += "\ny = y.loc[y.first_valid_index() : y.last_valid_index()]"
    others = upload.frame.drop(columns=column).loc[series.index[0] :]
    title = f"{', '.join([column, *filter(None, upload.where.values())])} ({upload.name})"
    source = Source("upload", title, column, series, code, reading=upload.decisions)
    return replace(source, others=others) if others.size else source


def choose_rows(
    index: pd.Index, key: str, label: str, *, help: str, shared: bool = False
) -> tuple[int, int]:
    """Start and stop rows, from a slider of dates or years where it can show them."""
    times = _slider_times(index)
    labels = np.arange(len(index)) if times is None else times
    ends = controls.span(key, label, labels[0].item(), labels[-1].item(), help=help, shared=shared)
    first, last = np.array(ends, dtype=labels.dtype)
    if times is None:
        st.caption(f"That is {time_label(index[first])} to {time_label(index[last])}.")
    return int(labels.searchsorted(first)), int(labels.searchsorted(last, "right"))


def _slider_times(index: pd.Index) -> np.ndarray | None:
    """The day or the year of each row. None if a slider can only count the rows."""
    if not isinstance(index, pd.DatetimeIndex):
        return index.to_numpy() if index.dtype.kind == "i" else None
    if index[0].year not in _SLIDER_YEARS or index[-1].year not in _SLIDER_YEARS:
        return index.year.to_numpy() if index[-1].year - index[0].year > 10 else None
    days = index.tz_localize(None).to_numpy().astype("datetime64[D]")
    return days if (index[-1] - index[0]).days > 30 else None


def is_upload_chosen() -> bool:
    """Whether the visitor has picked *Upload* on the pages that share their series."""
    state = settings.current()
    return state.chosen.get(state.slot("source", shared=True)) == "upload"
