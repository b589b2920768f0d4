"""Widgets that override the reader. They describe a private file, so stay out of the address."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from lmcore.dashboard.kit import spec_controls
from lmcore.dashboard.kit.text import plain
from lmcore.reading.attempt import Attempt
from lmcore.reading.cells import MAX_LINES
from lmcore.reading.decisions import ChoiceNeeded
from lmcore.reading.options import AGGREGATES, DATE_ORDERS, SEPARATORS, rename_options
from lmcore.timeline.calendars import FREQUENCIES

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_TOGETHER = "\n"  # in a key's menu; no label is this, since labels are trimmed
_STEPS = ("30min", "15min", "10min", "5min", "1min", "1s")
_TITLES = {
    "member": "File in the archive",
    "sheet": "Sheet",
    "where": "Series",
    "keys": "Key columns",
    "before_present": "Ages run",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "header": "Header line",
    "first_line": "First line of data",
    "last_line": "Last line of data",
    "time": "Time columns",
    "date_order": "Date order",
    "frequency": "Frequency",
    "wide": "Each row holds",
    "columns": "Value columns",
    "aggregate": "Repeated times",
    "sentinels": "Far-off codes",
    "missing": "Also missing",
    "column": "Value columns",
}
_LABELS: dict[str, dict[Any, str]] = {
    "separator": {name: name.capitalize() for name in SEPARATORS},
    "decimal": {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    "encoding": _ENCODINGS,
    "wide": {True: "Several times, across", False: "One time point"},
    "date_order": {order: words.capitalize() for order, words in DATE_ORDERS.items()},
    "frequency": {name: name.capitalize() for name in FREQUENCIES}
    | {"business": "Business days", "rows": "Row by row", "1": "Steps of 1"}
    | {step: f"Every {step}" for step in _STEPS},
    "aggregate": {name: name.capitalize() for name in AGGREGATES},
    "sentinels": {False: "Keep as values"},
    "before_present": {True: "Back from the present", False: "Forward"},
}
# A change to one of these may rename the columns that later options refer to.
_SHAPING = ("encoding", "separator", "header", "first_line", "wide")


def with_labels(message: str) -> str:
    """A sentence of the reader's, naming controls where it names keywords."""
    return rename_options(message, lambda option, value: f"“{_TITLES[option]}”")


@dataclass(frozen=True)
class Form:
    """Edits `options`, the keywords of `read_table`, in place. An absent one is automatic."""

    options: dict[str, Any]
    token: str  # of the file: another file gets new widgets
    reading: Attempt

    def choices(self) -> None:
        """The menus that lead to one table or series: member, sheet, and one for each key."""
        for option, names in (("member", self.reading.members), ("sheet", self.reading.sheets)):
            if len(names) > 1:
                labels = {name: name for name in names}
                self._menu(option, "By default the first that holds a series.", labels)
        for key in self.reading.keys:
            self._key_menu(key)

    def offer(self, question: ChoiceNeeded) -> None:
        with st.container(horizontal=True):
            for choice in question.choices:
                label = _LABELS[question.option][choice]
                st.button(label, on_click=self._set, args=(question.option, choice))

    def overrides(self) -> None:
        text, lines, time, values = st.columns(4)
        with text:
            self._menu("separator", "What stands between columns.")
            self._menu("decimal", "The other mark then groups thousands.")
            self._menu("encoding", "Change it if the column names look garbled.")
            self._menu("before_present", "For a time column of ages, as in an ice core.")
        with lines:
            self._line("header", "The line with the column names; 0 for none.", 0)
            self._line("first_line", "Lines above it are left out.", 1)
            self._line("last_line", "Lines below it are left out.", 1)
            names = {name: name for name in self.reading.names}
            explanation = "The columns that tell stacked series apart, such as the country."
            self._several("keys", explanation, {False: "None"} | names)
        with time:
            explanation = "One column, or several from coarse to fine: year, month, day."
            self._several("time", explanation, {False: "No time column"} | names)
            self._menu("date_order", "For dates such as 01/02/2024.")
            self._menu("frequency", "The grid on which absent rows become gaps.")
            self._menu("wide", "A year with its months, or a whole series.")
        with values:
            self._several("columns", "By default, all that hold numbers.", names)
            self._menu("aggregate", "How to combine them.", unset="Ask")
            explanation = "Codes such as -99.99 and -9999 that lie far outside the data."
            self._menu("sentinels", explanation, unset="Take as gaps")
            st.text_input(
                _TITLES["missing"],
                "; ".join(self.options.get("missing", ())),
                help="Further words or numbers that mark a gap, with semicolons between them.",
                placeholder="-1; Ice",
                **self._binding("missing", _words),
            )

    def _menu(
        self,
        option: str,
        help: str,
        labels: Mapping[Any, str] | None = None,
        unset: str = "Automatic",
    ) -> None:
        shown = {"": unset, **(labels or _LABELS[option])}
        current = list(shown).index(self.options.get(option, ""))
        binding = self._binding(option, lambda value: None if value == "" else value)
        st.selectbox(_TITLES[option], list(shown), current, shown.__getitem__, help=help, **binding)

    def _key_menu(self, key: str) -> None:
        values = self.reading.keys[key].unique().tolist()
        together = f"All together: their {self.options.get('aggregate', 'sum')}"
        shown = {value: value or "(empty)" for value in values} | {_TOGETHER: together}
        current = self.reading.where.get(key, _TOGETHER)
        widget = f"_upload {self.token} where {key} {self.reading.where!r}"
        st.selectbox(
            plain(key),
            list(shown),
            list(shown).index(current),
            shown.__getitem__,
            help="The file stacks several series. Type to search.",
            key=widget,
            on_change=lambda: self._pick(key, st.session_state[widget]),
        )

    def _pick(self, key: str, value: str) -> None:
        """The other keys stay as they are, as far as the file has such a series."""
        where = {name: label for name, label in self.reading.where.items() if name != key}
        if value == _TOGETHER:
            self.options.setdefault("aggregate", "sum")
        else:
            rows = self.reading.keys[self.reading.keys[key] == value]
            nearest = rows.loc[(rows[list(where)] == list(where.values())).sum(axis=1).idxmax()]
            where = {name: nearest[name] for name in rows if name in (key, *where)}
        self.options["where"] = where
        spec_controls.make_automatic()

    def _line(self, option: str, help: str, lowest: int) -> None:
        current = self.options.get(option)
        binding = self._binding(option, lambda line: False if line == 0 else line)
        # Set through the state: a number input that has a default cannot be emptied again.
        st.session_state[binding["key"]] = None if current is None else int(current)
        st.number_input(
            _TITLES[option], lowest, MAX_LINES, None, help=help, placeholder="Automatic", **binding
        )

    def _several(self, option: str, help: str, labels: Mapping[Any, str]) -> None:
        current = self.options.get(option, [])
        chosen = [False] if current is False else current
        shown: dict[Any, str] = {name: str(name) for name in chosen} | dict(labels)
        binding = self._binding(option, lambda names: False if False in names else names or None)
        st.multiselect(
            _TITLES[option],
            list(shown),
            chosen,
            shown.__getitem__,
            help=help,
            placeholder="Automatic",
            **binding,
        )

    def _binding(self, option: str, convert: Callable[[Any], object]) -> dict[str, Any]:
        # The key holds the value, so that a widget follows a change made by a button.
        key = f"_upload {self.token} {option} {self.options.get(option)!r}"
        return {"key": key, "on_change": lambda: self._set(option, convert(st.session_state[key]))}

    def _set(self, option: str, value: object) -> None:
        outdated = ["where"] if option in ("time", "keys", "last_line") else []
        if option in ("member", "sheet"):
            outdated = [name for name in self.options if name != "member"]
        elif option in _SHAPING:
            outdated = ["time", "columns", "keys", "where"]
        for name in outdated:
            self.options.pop(name, None)
        if value is None:
            self.options.pop(option, None)
        else:
            self.options[option] = value


def _words(typed: str) -> list[str] | None:
    return [word.strip() for word in typed.split(";") if word.strip()] or None
