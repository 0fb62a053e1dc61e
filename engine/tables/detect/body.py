"""The part of a grid that is the table: its rows, and its columns' names."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from engine.checks.errors import InputError
from engine.checks.names import find_names, label, listing, loose, match_names, with_nearest
from engine.tables.formats.cells import EMPTY, MISSING, NUMBER, TEXT, Mask, Positions
from engine.tables.formats.grid import Grid
from engine.tables.options import LEFT_OUT, Options, as_list
from engine.tables.report import ASKED, Column, Report

MOST_CATEGORIES = 200


@dataclass(frozen=True)
class Body:
    grid: Grid
    rows: Positions
    header: list[str]
    """A name for each column of the grid, empty where it has none."""
    options: Options
    report: Report

    @cached_property
    def kinds(self) -> np.typing.NDArray[np.uint8]:
        return self.grid.kinds[self.rows]

    @cached_property
    def names(self) -> list[str]:
        return [name or f"column {position + 1}" for position, name in enumerate(self.header)]

    def only(self, rows: Mask) -> "Body":
        return replace(self, rows=self.rows[rows])

    def find(self, wanted: Sequence[str]) -> list[int | None]:
        """Columns by name or as "column 3", which also tells apart two of the same name."""
        if not wanted:
            return []
        numbers = (re.fullmatch(r"column([1-9]\d{0,8})", loose(name)) for name in wanted)
        places = (int(number[1]) - 1 if number and int(number[1]) <= len(self.names) else None for number in numbers)
        return [place if at is None else at for at, place in zip(find_names(wanted, self.names), places, strict=True)]

    def require(self, wanted: Sequence[str], what: str) -> list[int]:
        found = self.find(wanted)
        if absent := [name for name, at in zip(wanted, found, strict=True) if at is None]:
            match_names(absent, self.names, what, among="the file")
        return [at for at in found if at is not None]

    def open_columns(self) -> list[int]:
        """The columns that hold a value and that the user hasn't dropped. The others are reported."""
        present = (self.kinds != EMPTY).any(axis=0) | np.array([bool(name) for name in self.header])
        self.report.columns = list(compress(self.names, present))
        dropped = np.zeros(len(present), bool)
        dropped[[at for at in self.find(self.options.drop_columns) if at is not None]] = True
        valued = (self.kinds > MISSING).any(axis=0)
        self.leave_out(ASKED, np.flatnonzero(dropped).tolist())
        self.leave_out("no values", np.flatnonzero(~valued & ~dropped & present).tolist())
        self.leave_out("empty", np.flatnonzero(~present & ~dropped & (np.cumsum(present[::-1])[::-1] > 0)).tolist())
        return np.flatnonzero(valued & ~dropped).tolist()

    def having(self, *roles: str) -> list[int]:
        """The columns with one of these roles, in the order in which the user named them, or else the table's."""
        found = [at for at, column in self.report.table.items() if column.role in roles]
        asked = self.find([name for role in roles for name in self.options.roles.get(role, ())])
        return sorted(found, key=lambda at: asked.index(at) if at in asked else len(asked)) if asked else found

    def free(self) -> list[int]:
        """The columns whose role the user has left open."""
        return [at for at, column in self.report.table.items() if column.role != LEFT_OUT and column.reason != ASKED]

    def cast(self, columns: Sequence[int], role: str, reason: str = "") -> None:
        self.report.table.update((at, Column(self.names[at], role, reason)) for at in columns)

    def report_roles(self) -> None:
        """Lists the columns that give nothing to the samples, but for those that `open_columns` has listed."""
        unused = (LEFT_OUT, "label", *(("time", "observation") if self.options.layout == "wide" else ()))
        for column in self.report.table.values():
            if column.role in unused and (column.role != LEFT_OUT or column.reason not in (ASKED, "no values")):
                self.report.leave_out("column", column.reason, [column.name])

    def keys(self, columns: Sequence[int]) -> Positions:
        """A number for each row, from 0 in order of appearance, shared by the rows that agree in these columns."""
        keys = np.zeros(len(self.rows), np.intp)
        for column in columns:
            keys = pd.factorize(keys * len(keys) + self.grid.codes(self.rows, column))[0]
        return keys

    def distinct(self, *columns: int) -> int:
        return int(self.keys(columns).max()) + 1

    def leave_out(self, reason: str, columns: Sequence[int]) -> None:
        self.report.leave_out("column", reason, [self.names[column] for column in columns])

    def place(self, at: int, column: int) -> str:
        """Where a cell is in the file. `at` counts the body's rows."""
        row = int(self.rows[at])
        if self.grid.flipped:
            return f"row {column + 1}, column {row + 1}"
        return (
            f"row {row + 1}, column '{self.header[column]}'"
            if self.header[column]
            else f"row {row + 1}, column {column + 1}"
        )

    def fault(self, at: int, column: int) -> str:
        """Why this cell gave no number."""
        cell = self.grid.cell(self.rows[at], column)
        cell = cell if len(cell) <= 40 else cell[:40] + "…"
        codes = self.options.missing_codes
        faults = {
            EMPTY: "is empty",
            MISSING: f"has no value ('{cell}')",
            NUMBER: f"has the code for no value ('{cell}')"
            if np.isin(self.grid.under(self.report.decimal or ".", self.rows[at], column), codes).any()
            else f"has '{cell}', though the decimal mark is '{self.report.decimal}'",
        }
        return f"{self.place(at, column)} " + faults.get(
            int(self.kinds[at, column]), f"has '{cell}', which is not a number"
        )


def leading_text(grid: Grid) -> Mask:
    """Marks each row's first filled cell, where that is text."""
    first = np.zeros(grid.kinds.shape, bool)
    at = np.arange(len(first)), (grid.kinds != EMPTY).argmax(axis=1)
    first[at] = grid.kinds[at] == TEXT
    return first


def make_body(grid: Grid, header: list[str], reasons: dict[str, Mask], options: Options, report: Report) -> Body:
    """Every row but the header and those that have a reason to go, the first of which is reported.

    `report.header_row` must be settled. Rows that the user keeps stay, whatever the reason.
    """
    filled = (grid.kinds != EMPTY).any(axis=1)
    undecided, kept = np.ones(len(filled), bool), np.zeros(len(filled), bool)
    kept[np.array(options.keep_rows, np.intp) - 1] = True
    undecided[np.array(options.drop_rows, np.intp) - 1] = False
    if report.header_row:
        undecided[report.header_row - 1] = False
    report.leave_out_rows("empty", np.flatnonzero(undecided & ~filled & (np.cumsum(filled[::-1])[::-1] > 0)))
    undecided &= filled
    for reason, rows in reasons.items():
        report.leave_out_rows(reason, np.flatnonzero(undecided & rows & ~kept))
        undecided &= ~rows | kept
    body = Body(grid, np.flatnonzero(undecided), header, options, report)
    if not len(body.rows):
        raise InputError("The table has no rows below its header.")
    _refuse_long_rows(body)
    return body


def filtered(body: Body) -> Body:
    """The rows that have one of the wanted values in each column of `where`."""
    kept = np.ones(len(body.rows), bool)
    for column, wanted in zip(
        body.require(list(body.options.where), "the filter"), body.options.where.values(), strict=True
    ):
        codes, cells = body.grid.coded(body.rows, column)
        body.report.categories[body.names[column]] = cells[:MOST_CATEGORIES]
        values = body.grid.either(body.rows[np.unique(codes, return_index=True)[1]], column)
        fitting = np.zeros(len(cells), bool)
        spelled, loosely = np.array(list(map(label, cells))), np.array(list(map(loose, cells)))
        for value in as_list(wanted):
            ways = [
                spelled == label(value),
                loosely == loose(value),
                values == (np.nan if isinstance(value, str | datetime.date) else value),
            ]
            if (fits := next((way for way in ways if way.any()), None)) is None:
                absent = with_nearest([str(value)], cells[:1000])
                raise InputError(f"No row has {absent} in '{body.names[column]}', which holds {listing(cells)}.")
            fitting |= fits
        kept &= fitting[codes]
    if not kept.any():
        raise InputError(f"No row has the wanted values in all of {listing(body.options.where)}.")
    if kept.all():
        return body
    body.report.notes.append(f"The filter on {listing(body.options.where)} kept {kept.sum():,} of {len(kept):,} rows.")
    return body.only(kept)


def repeats_of(grid: Grid, row: int | None) -> Mask:
    """The rows equal to this one, as the headers of files that were joined end to end."""
    same = np.zeros(len(grid.kinds), bool)
    if row is not None and (grid.kinds[row] == TEXT).any():
        alike = np.flatnonzero((grid.kinds == grid.kinds[row]).all(axis=1))
        for column in np.flatnonzero(grid.kinds[row])[: 50 * (len(alike) > 1)]:
            alike = alike[grid.codes(np.append(row, alike), column)[1:] == 0]
        same[alike] = True
    return same


def _refuse_long_rows(body: Body) -> None:
    """A row with more cells than the header has shifted, and dropping its last cell would hide that."""
    if not body.report.header_row:
        return
    named = max((position + 1 for position, name in enumerate(body.header) if name), default=0)
    width = max(named, int(body.grid.lengths[body.report.header_row - 1]))
    long = body.rows[(body.kinds[:, width:] != EMPTY).any(axis=1)]
    if len(long):
        others = f" So do rows {listing((long[1:] + 1).tolist())}.".replace("'", "") if len(long) > 1 else ""
        raise InputError(
            f"Row {long[0] + 1} has more cells than the {width} of the header in row {body.report.header_row}.{others} "
            "A number or name that holds the separator must stand in quotation marks."
        )
