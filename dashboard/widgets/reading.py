"""How an uploaded table was read: its refusal and remedies, the guesses, what was left out, and the overrides."""

import contextlib
import functools
import zoneinfo
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.widgets import state
from dashboard.widgets.roles import show_filters, show_roles
from dashboard.wording.text import count, escape
from engine import InputError
from engine.tables import (
    CODE_PAGES,
    DECIMALS,
    SEPARATORS,
    Options,
    Remedy,
    Report,
    TableError,
    day_start,
    row_numbers,
    spans,
)

_LAYOUTS = {
    "wide": "A column for each element",
    "transposed": "A row for each element",
    "long": "A row for each observation and element",
    "hourly": "A time series, folded into days and hours",
}
_MISSING = {"refuse": "Refuse the file", "drop-rows": "Drop those rows", "drop-elements": "Drop those elements"}
_ENCODINGS = {"utf-8": "UTF-8", "utf-16": "UTF-16", **{page: f"{name} ({page})" for page, name in CODE_PAGES.items()}}
_DATE_ORDERS = {True: "Day first", False: "Month first"}
_FOLDING = "This is a time series. As it stands you choose among its columns; folded, among the hours of a day."
_AUTOMATIC = ""
_MOST_LISTED, _MOST_DOUBTS, _MOST_NAMES = 12, 5, 2000


@dataclass
class Reading:
    """A file's options, and what came of reading it with them."""

    options: Options
    rows_typed: dict[str, str] = field(default_factory=dict)
    value: Any = None
    report: Report = field(default_factory=Report)
    error: TableError | None = None
    fresh: bool = False
    read_with: tuple[Options, object] | None = None

    def is_due(self, depends: object, once: bool) -> bool:
        if once and self.read_with and not self.error:
            depends = self.read_with[1]
        return self.read_with != (self.options, depends)

    def read(self, read: Callable[[bytes, Options], tuple[Any, Report]], data: bytes, depends: object) -> None:
        try:
            self.value, self.report = read(data, self.options)
            if self.read_with is None:
                self._leave_one_element(read, data)
            self.error, self.fresh = None, True
        except TableError as error:
            self.value, self.report, self.error = None, error.report, error.with_traceback(None)
            error.__context__ = None  # It would keep the whole grid alive.
        self.read_with = (self.options, depends)

    def _leave_one_element(self, read: Callable[[bytes, Options], tuple[Any, Report]], data: bytes) -> None:
        """One element leaves nothing to choose, so a new file is taken in the layout that it seems to have."""
        if self.report.likely_layout and self.value.shape[1] == 1:
            options = self.options.changed(layout=self.report.likely_layout)
            with contextlib.suppress(TableError):
                (self.value, self.report), self.options = read(data, options), options

    def change(self, **changes: Any) -> None:
        """Set options, in place of their present values."""
        if changes.keys() & {"sheet", "layout"}:
            self.add(**changes)
        else:
            self.options = replace(self.options, **changes)

    def add(self, **changes: Any) -> None:
        """Add to the options, as a remedy does."""
        self.options, self.rows_typed = self.options.changed(**changes), {}

    def give_role(self, column: str, role: str) -> None:
        beside = [other.name for other in self.report.table.values() if other.role == role]
        self.options = self.options.with_role(column, role, beside)

    def start_again(self) -> None:
        self.options, self.rows_typed = Options(self.options.layout, self.options.sheet), {}


def show_reading(key: str, reading: Reading, *, layouts: bool) -> None:
    report = reading.report
    if layouts or len(report.sheets) > 1:
        with st.container(horizontal=True):
            if layouts:
                _choice(key, reading, "layout", "Layout", _LAYOUTS, width=340)
            if len(report.sheets) > 1:
                sheet = state.bound(f"{key}-sheet", report.sheet, lambda sheet: reading.change(sheet=sheet))
                st.selectbox("Sheet", report.sheets, width=260, **sheet)
            if layouts:
                _clock(key, reading)
    if reading.error:
        message = str(reading.error).partition(" Correct the file, or ")
        st.error(
            escape(message[0]) + " Correct the file and upload it again, or:" * bool(message[1]),
            icon=":material/error:",
        )
        with st.container(horizontal=True):
            for remedy, effect in reading.error.remedies.items():
                st.button(effect, key=f"{key}-{remedy}", on_click=reading.change, kwargs={"missing": remedy})
    if report.likely_layout == "hourly" and not any("'hourly'" in guess for guess in report.assumptions):
        st.info(_FOLDING, icon=":material/schedule:")
        _remedies(f"{key}-likely", reading, [Remedy("", layout="hourly")])
    _doubts(key, reading)
    shown = report.settings()
    if report.table:
        show_roles(key, report, reading.options.layout, reading.give_role)
        shown = {name: value for name, value in shown.items() if not name.startswith("Column for")}
    show_filters(key, report, reading.options.where, lambda where: reading.change(where=where))
    settings = " · ".join(f"{escape(name)}: **{escape(value)}**" for name, value in shown.items())
    st.caption("  \n".join([settings, *map(escape, report.facts(_MOST_LISTED))]))
    with st.expander("Change how it is read, or drop columns and rows", key=f"{key}-overrides"):
        _overrides(key, reading, layouts)


def _doubts(key: str, reading: Reading) -> None:
    report = reading.report
    for number, guess in enumerate(report.assumptions[:_MOST_DOUBTS]):
        st.warning(escape(guess), icon=":material/help:")
        _remedies(f"{key}-remedy-{number}", reading, report.remedies.get(guess, ()))
    if rest := report.assumptions[_MOST_DOUBTS:]:
        with st.expander(f"{count(len(rest), 'more guess', 'more guesses')} to check"):
            st.text("\n".join(rest[:200]))


def _remedies(key: str, reading: Reading, remedies: Sequence[Remedy]) -> None:
    if remedies:
        with st.container(horizontal=True):
            for at, remedy in enumerate(remedies):
                layout = remedy.changes.get("layout")
                label = f"Read it as {_LAYOUTS[layout].lower()}" if layout else escape(remedy.label)
                st.button(label, key=f"{key}-{at}", on_click=reading.add, kwargs=remedy.changes)


def _clock(key: str, reading: Reading) -> None:
    """When a day begins, wherever the elements are its hours, and for a series on which clock."""
    options, folded = reading.options, reading.options.layout == "hourly"
    start = None if reading.value is None else day_start(reading.value.columns)
    if folded or options.day_starts is not None or start is not None:
        minute = options.start_minute if start is None or folded else start
        pick_day_start(f"{key}-day-starts", minute, lambda clock: reading.change(day_starts=clock))
    if folded:
        zone = state.bound(f"{key}-time-zone", options.time_zone, lambda name: reading.change(time_zone=name))
        about = "Times with an offset, or in a UTC column, are turned to this clock."
        st.selectbox("Time zone", _time_zones(), index=None, placeholder="as written", help=about, width=240, **zone)


def pick_day_start(key: str, minute: int, on_change: Callable[[str], object]) -> None:
    clock = f"{minute // 60:02}:{minute % 60:02}"
    st.selectbox(
        "A day begins at",
        sorted({clock, *(f"{hour:02}:00" for hour in range(24))}),
        help="For work that runs overnight, begin by day. Each evening then shares a row with the next morning.",
        width=150,
        **state.bound(key, clock, on_change),
    )


@functools.cache
def _time_zones() -> list[str]:
    return sorted(zone for zone in zoneinfo.available_timezones() if "/" in zone or zone == "UTC")


def _overrides(key: str, reading: Reading, layouts: bool) -> None:
    report, options = reading.report, reading.options
    with st.container(horizontal=True):
        if report.encoding:
            _choice(key, reading, "encoding", "Encoding", _ENCODINGS, automatic=True)
            _choice(key, reading, "separator", "Separator", SEPARATORS, automatic=True)
        _choice(key, reading, "decimal", "Decimal mark", DECIMALS, automatic=True)
        header = state.bound(f"{key}-header", options.header_row, lambda row: reading.change(header_row=row))
        st.number_input("Header row", 0, value=None, placeholder="automatic", help="0 if there is none.", **header)
        if options.layout == "hourly" or report.dates is not None:
            _choice(key, reading, "day_first", "Order in dates", _DATE_ORDERS, automatic=True)
    if not layouts:
        with st.container(horizontal=True):
            for role in report.roles:
                _role(key, reading, role)
    with st.container(horizontal=True):
        elements = list(reading.value.columns) if layouts and reading.value is not None else []
        _names(key, reading, "drop_columns", "Drop columns", [*report.columns, *elements][:_MOST_NAMES])
        if layouts:
            _codes(key, reading)
    with st.container(horizontal=True):
        _rows(key, reading, "drop_rows", "Drop rows")
        _rows(key, reading, "keep_rows", "Keep rows")
        if layouts:
            _choice(key, reading, "missing", "Missing or mistyped costs", _MISSING)
    if options != Options(options.layout, options.sheet):
        st.button("Undo all changes to how it is read", key=f"{key}-again", on_click=reading.start_again)
    if report.facts() != report.facts(_MOST_LISTED):
        st.caption("All that was left out")
        st.code("\n".join(report.facts()), language=None, wrap_lines=True, height=160)
    if report.first_rows:
        st.caption("The file's first rows, as they stand")
        rows = pd.DataFrame(report.first_rows, index=range(1, len(report.first_rows) + 1))
        st.dataframe(
            rows.rename(columns=lambda position: f"column {position + 1}"), height=min(220, 38 + 35 * len(rows))
        )


def _choice(
    key: str, reading: Reading, option: str, label: str, names: Mapping[Any, str], automatic: bool = False, **looks: Any
) -> None:
    choices = {_AUTOMATIC: "automatic", **names} if automatic else names
    value = getattr(reading.options, option)

    def change(choice: object) -> None:
        reading.change(**{option: None if choice == _AUTOMATIC else choice})

    bound = state.bound(f"{key}-{option}", _AUTOMATIC if value is None else value, change)
    st.selectbox(label, list(choices), format_func=choices.__getitem__, **bound, **looks)


def _role(key: str, reading: Reading, role: str) -> None:
    chosen = {role: names[0] for role, names in reading.options.roles.items()}

    def change(column: str) -> None:
        others = {other: name for other, name in chosen.items() if other != role and name != column}
        reading.change(columns=others | ({role: column} if column else {}))

    choices = list(dict.fromkeys([_AUTOMATIC, *reading.report.columns, *chosen.values()]))
    bound = state.bound(f"{key}-role-{role}", chosen.get(role, _AUTOMATIC), change)
    st.selectbox(f"Column for {role}", choices, format_func=lambda name: name or "automatic", **bound)


def _names(key: str, reading: Reading, option: str, label: str, names: list[Any]) -> None:
    chosen = list(getattr(reading.options, option))
    bound = state.bound(f"{key}-{option}", chosen, lambda names: reading.change(**{option: tuple(names)}))
    st.multiselect(label, list(dict.fromkeys([*names, *chosen])), placeholder="none", **bound)


def _codes(key: str, reading: Reading) -> None:
    def change(typed: list[str]) -> None:
        try:
            reading.change(missing_codes=tuple(float(code.replace(",", ".").replace("−", "-")) for code in typed))
        except ValueError:
            st.toast("A code for no value must be a number, such as -999.")

    codes = [f"{code:.15g}" for code in reading.options.missing_codes]
    choices = list(dict.fromkeys([*codes, "-999", "-99.99", "-9999", "9999", "-1"]))
    bound = state.bound(f"{key}-codes", codes, change)
    st.multiselect("Codes for no value", choices, placeholder="none", accept_new_options=True, **bound)


def _rows(key: str, reading: Reading, option: str, label: str) -> None:
    def change(text: str) -> None:
        reading.rows_typed[option] = text
        with contextlib.suppress(InputError):  # It is shown under the field.
            reading.change(**{option: row_numbers(text)})

    rows = getattr(reading.options, option)
    with st.container():
        typed = reading.rows_typed.get(option, spans(rows, len(rows)) if rows else "")
        st.text_input(label, placeholder="such as 3, 7-9", **state.bound(f"{key}-{option}", typed, change))
        try:
            row_numbers(typed)
        except InputError as error:
            st.error(escape(error))
