"""How an uploaded table was read: its refusal and remedies, the guesses, what was left out, and the overrides."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.widgets import state
from dashboard.wording.text import escape
from engine import InputError
from engine.tables import ASKED, CODE_PAGES, DECIMALS, SEPARATORS, Options, Report, TableError, row_numbers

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
_MOST_LISTED = 12


@dataclass
class Reading:
    """A file's options, and what came of reading it with them."""

    options: Options
    rows_typed: dict[str, str] = field(default_factory=dict)
    value: Any = None
    report: Report = field(default_factory=Report)
    error: TableError | None = None
    fresh: bool = False
    _read_with: tuple[Options, object] | None = None

    def is_due(self, depends: object, once: bool) -> bool:
        if once and self._read_with and not self.error:
            depends = self._read_with[1]
        return self._read_with != (self.options, depends)

    def read(self, read: Callable[[bytes, Options], tuple[Any, Report]], data: bytes, depends: object) -> None:
        try:
            self.value, self.report = read(data, self.options)
            self.error, self.fresh = None, True
        except TableError as error:
            self.value, self.report, self.error = None, error.report, error.with_traceback(None)
            error.__context__ = None  # It would keep the whole grid alive.
        self._read_with = (self.options, depends)

    def change(self, **changes: Any) -> None:
        if "sheet" in changes:
            self.options, self.rows_typed = Options(self.options.layout), {}
        elif "layout" in changes:
            self.options = replace(self.options, columns={}, drop_columns=(), missing="refuse")
        self.options = replace(self.options, **changes)


def show_reading(key: str, reading: Reading, *, layouts: bool) -> None:
    report = reading.report
    if layouts or len(report.sheets) > 1:
        with st.container(horizontal=True, width=720 if len(report.sheets) > 1 else 360):
            if layouts:
                _choice(key, reading, "layout", "Layout", _LAYOUTS)
            if len(report.sheets) > 1:
                sheet = state.bound(f"{key}-sheet", report.sheet, lambda sheet: reading.change(sheet=sheet))
                st.selectbox("Sheet", report.sheets, **sheet)
    if reading.error:
        message = str(reading.error).partition(" Correct the file, or ")
        st.error(
            escape(message[0]) + " Correct the file and upload it again, or:" * bool(message[1]),
            icon=":material/error:",
        )
        with st.container(horizontal=True):
            for remedy, effect in reading.error.remedies.items():
                st.button(effect, key=f"{key}-{remedy}", on_click=reading.change, kwargs={"missing": remedy})
    if report.assumptions:
        st.warning("  \n".join(map(escape, report.assumptions)), icon=":material/help:")
    if layout := report.likely_layout:
        if layout == "hourly":
            st.info(_FOLDING, icon=":material/schedule:")
        label = f"Read it as {_LAYOUTS[layout].lower()}"
        st.button(label, key=f"{key}-likely", on_click=reading.change, kwargs={"layout": layout})
    settings = " · ".join(f"{escape(name)}: **{escape(value)}**" for name, value in report.settings().items())
    st.caption("  \n".join([settings, *map(escape, report.facts(_MOST_LISTED))]))
    with st.expander("Change how it is read, or drop columns and rows", key=f"{key}-overrides"):
        _overrides(key, reading, layouts)


def _overrides(key: str, reading: Reading, layouts: bool) -> None:
    report, options = reading.report, reading.options
    with st.container(horizontal=True):
        if report.encoding:
            _choice(key, reading, "encoding", "Encoding", _ENCODINGS, automatic=True)
            _choice(key, reading, "separator", "Separator", SEPARATORS, automatic=True)
        _choice(key, reading, "decimal", "Decimal mark", DECIMALS, automatic=True)
        header = state.bound(f"{key}-header", options.header_row, lambda row: reading.change(header_row=row))
        st.number_input("Header row", 0, value=None, placeholder="automatic", help="0 if there is none.", **header)
    with st.container(horizontal=True):
        for role in report.roles:
            _role(key, reading, role)
        if options.layout == "hourly":
            _choice(key, reading, "day_first", "Order in dates", _DATE_ORDERS, automatic=True)
    with st.container(horizontal=True):
        elements = list(reading.value.columns) if layouts and reading.value is not None else []
        _names(key, reading, "drop_columns", "Drop columns", [*report.columns, *elements])
        if layouts:
            left_out = [entry.items for entry in report.left_out if entry.noun == "column" and entry.reason != ASKED]
            _names(
                key, reading, "keep_columns", "Keep columns as costs", [name for items in left_out for name in items]
            )
    with st.container(horizontal=True):
        _rows(key, reading, "drop_rows", "Drop rows")
        _rows(key, reading, "keep_rows", "Keep rows")
        if layouts:
            _choice(key, reading, "missing", "Missing or mistyped costs", _MISSING)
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
    key: str, reading: Reading, option: str, label: str, names: Mapping[Any, str], automatic: bool = False
) -> None:
    choices = {_AUTOMATIC: "automatic", **names} if automatic else names
    value = getattr(reading.options, option)

    def change(choice: object) -> None:
        reading.change(**{option: None if choice == _AUTOMATIC else choice})

    bound = state.bound(f"{key}-{option}", _AUTOMATIC if value is None else value, change)
    st.selectbox(label, list(choices), format_func=choices.__getitem__, **bound)


def _role(key: str, reading: Reading, role: str) -> None:
    chosen = reading.options.columns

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


def _rows(key: str, reading: Reading, option: str, label: str) -> None:
    def change(text: str) -> None:
        reading.rows_typed[option] = text
        with contextlib.suppress(InputError):  # It is shown under the field.
            reading.change(**{option: row_numbers(text)})

    with st.container():
        typed = reading.rows_typed.get(option, "")
        st.text_input(label, placeholder="such as 3, 7-9", **state.bound(f"{key}-{option}", typed, change))
        try:
            row_numbers(typed)
        except InputError as error:
            st.error(escape(error))
