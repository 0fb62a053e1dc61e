"""Settling a table's decimal mark, and with it the value of its cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from engine.checks.names import listing
from engine.tables.detect.body import Body
from engine.tables.formats.cells import (
    COMMA,
    CURRENCY,
    NO_MARK,
    NUMBER,
    POINT,
    POINT_OR_GROUP,
    Codes,
    Floats,
    Positions,
    Strings,
    matches,
    under,
)
from engine.tables.formats.units import PERCENT
from engine.tables.report import DECIMALS, Remedy


def read_numbers(body: Body, columns: Sequence[int]) -> Floats:
    """The values in these columns, (rows, columns), with NaN where a cell is no number under the table's mark.

    They may be the grid's own, and are not to be changed.
    """
    grid = body.grid
    values, marks = _block(grid.values, body.rows, columns), _block(grid.marks, body.rows, columns)
    body.report.decimal = body.options.decimal or _decimal_mark(body, columns, values, marks)
    dressed = _block(grid.dressed, body.rows, columns) & (_block(grid.kinds, body.rows, columns) == NUMBER)
    if dressed.any():
        rows, positions = np.nonzero(dressed)
        at = np.array(columns)[positions]
        _note_signs(body, grid.strings(body.rows[rows], at), at, columns)
    values = under(body.report.decimal, values, marks)
    if codes := body.options.missing_codes:
        coded = np.isin(values, codes)
        values = np.where(coded, np.nan, values)
        body.report.notes.append(f"Cells that hold a code for no value: {coded.sum():,}.")
    return values


def _block(cells: NDArray[Any], rows: Positions, columns: Sequence[int]) -> NDArray[Any]:
    """These rows and columns, which are not copied if they stand together."""
    for axis, at in enumerate((rows, np.array(columns, np.intp))):
        together = len(at) and (np.diff(at) == 1).all()
        cells = cells[(slice(None),) * axis + (slice(at[0], at[-1] + 1),)] if together else cells.take(at, axis)
    return cells


def _decimal_mark(body: Body, columns: Sequence[int], values: Floats, marks: Codes) -> str:
    """The mark under which more cells are numbers. Cells like 1,234 are numbers under both, and need a guess."""
    only_point, only_comma = np.count_nonzero(marks == POINT), np.count_nonzero(marks == COMMA)
    doubtful = marks >= POINT_OR_GROUP
    if not doubtful.any():
        return "," if only_comma > only_point else "."
    row, position = divmod(int(doubtful.argmax()), len(columns))
    written = "." if marks[row, position] == POINT_OR_GROUP else ","
    if only_point or only_comma:
        mark = "," if only_comma > only_point else "."
        # One slip, such as 5,5 among a hundred like 1.234, must not multiply the hundred by a thousand unseen.
        if mark == written or 3 * max(only_point, only_comma) >= np.count_nonzero(doubtful):
            return mark
    elif written == "." and body.report.separator == ",":
        return "."
    else:
        plain = abs(values[(marks == NO_MARK) & ~np.isnan(values)])
        padded = (np.rint(1000 * values[doubtful]) % 10 == 0).any()
        # 12,500 beside 850 has thousands: as decimals they would be 12,5 and 850, or 12,500 and 850,000.
        thousands = (padded and len(plain) > 0) or (written == "," and body.report.separator != ";")
        mark = written if not thousands or (plain >= 1000).any() else ",."[written == ","]
    opposite = ",."[mark == ","]
    read, other = (body.grid.under(decimal, body.rows[row], columns[position]) for decimal in (mark, opposite))
    body.report.doubt(
        f"'{body.grid.cell(body.rows[row], columns[position])}' in {body.place(row, columns[position])} was read "
        f"as {read:g}, and others like it likewise. If it means {other:g}, "
        "change the decimal mark.",
        Remedy(f"Use the decimal {DECIMALS[opposite]}", decimal=opposite),
    )
    return mark


def _note_signs(body: Body, numbers: Strings, at: Positions, columns: Sequence[int]) -> None:
    """`numbers` are the cells with more than digits and a decimal mark, and `at` is the column of each."""
    dressed = numbers.filter(matches(numbers, r"[^\d.,eE+-]"))
    signs = pc.extract_regex(dressed, f"(?P<sign>{CURRENCY})").drop_null().field("sign").unique().to_pylist()
    if len(signs) > 1:
        body.report.assumptions.append(f"The file mixes the currencies {listing(signs)}. Nothing was converted.")
    elif signs:
        body.report.notes.append(f"The currency sign {listing(signs)} was set aside.")
    if matches(dressed, r"\(").any():
        body.report.notes.append("Numbers in brackets were read as negative.")
    if len(percent := np.unique(at[matches(numbers, PERCENT)])):
        body.report.notes.append("Percentages were read without their sign: 5% is 5.")
        costs = set(columns) - set(body.having("weight"))
        if body.options.layout == "wide" and body.report.table and set() < costs.intersection(percent) < costs:
            names = [body.names[column] for column in percent if column in costs]
            body.report.doubt(
                f"Percentages stand in {listing(names)}, but not in the other costs.",
                Remedy("Leave out the percentages", drop_columns=names),
            )
    if (timed := matches(numbers, ":")).any():
        body.report.notes.append("Durations were read as minutes.")
        if len(short := numbers.filter(timed & ~matches(numbers, ":.*:"))):
            body.report.doubt(
                f"'{short[0]}' was read as hours and minutes. If it is minutes and seconds, the costs are in seconds."
            )
