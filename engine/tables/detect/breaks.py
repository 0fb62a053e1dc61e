"""Signs that a file holds more than one table."""

import re

import numpy as np

from engine.tables.detect.header import distance_from
from engine.tables.formats.cells import EMPTY, NUMBER, TEXT, Mask, Positions, per_row
from engine.tables.formats.grid import Grid
from engine.tables.options import Options
from engine.tables.report import Remedy, Report, spans

_MOST_GAPS, _NEAR = 50, 200


def doubt_other_tables(grid: Grid, inside: Mask, numeric: Mask, options: Options, report: Report) -> None:
    """`inside` marks the rows that are about to be read as one table, and `numeric` its columns of numbers."""
    numbers = per_row(grid.kinds == NUMBER)
    rows = np.flatnonzero(inside & (numbers > 0))
    if not len(rows):
        return
    outside = np.setdiff1d(np.flatnonzero((numbers > 1) & ~inside) + 1, [report.header_row, *options.keep_rows]) - 1
    for where, others in (("above", outside[outside < rows[0]]), ("below", outside[outside > rows[-1]])):
        others = others[(grid.kinds[others] == TEXT).sum(axis=1) < numbers[others]] if where == "above" else others
        if len(others) > 2 and (where == "above" or not inside[rows[-1] + 1 :].any()) and _apart(grid, rows, others):
            report.doubt(
                f"Rows {spans(others + 1)} look like another table {where} the one that was read.",
                Remedy(f"Read the table {where}", drop_rows=range(*_without(rows, others))),
            )
    for at in np.flatnonzero(np.diff(rows) > 1)[:_MOST_GAPS].tolist():
        gap = np.setdiff1d(np.arange(rows[at] + 1, rows[at + 1]), np.array(options.drop_rows) - 1)
        if _parts_tables(grid, gap, rows[: at + 1][-_NEAR:], rows[at + 1 :][:_NEAR], numeric, options, report):
            begins = next((row for row in gap if grid.kinds[row].any()), rows[at + 1])
            report.doubt(
                f"A second table seems to begin in row {begins + 1}. If it is no part of the first, drop it.",
                Remedy.rows("drop", np.arange(begins, len(grid.kinds))),
            )
            return


def _apart(grid: Grid, rows: Positions, others: Positions) -> bool:
    """Whether a row without a number stands between. Totals and averages follow their table at once."""
    return bool(others[0] > rows[-1] + 2 or others[-1] < rows[0] - 1)


def _without(rows: Positions, others: Positions) -> tuple[int, int]:
    """The numbers of the first row to drop and of the one after the last, so that only the `others` are left."""
    return (1, int(rows[-1]) + 2) if others[0] > rows[-1] else (int(others[-1]) + 2, int(rows[-1]) + 2)


def _parts_tables(
    grid: Grid, gap: Positions, before: Positions, after: Positions, numeric: Mask, options: Options, report: Report
) -> bool:
    """A new header does, and so does the old one after a title. A mere gap does if the rows on its two sides differ."""
    kinds = grid.kinds[gap]
    filled, worded = (kinds != EMPTY).sum(axis=1), (kinds == TEXT).sum(axis=1)
    headers = (worded > 1) & (worded >= filled - 1) & (kinds[:, numeric] == TEXT).any(axis=1)
    titles = (filled == 1) & (worded == 1)
    if headers.any():
        names = grid.row(int(gap[headers][0]))
        same = bool(report.header_row) and names == grid.row((report.header_row or 0) - 1)
        distinct = len(set(filter(None, names))) == filled[headers][0]
        if titles.any() or (distinct and not same):
            return True
    if options.layout == "transposed" or not (headers | titles | (filled == 0)).any():
        return False
    shapes = [{re.sub(r"\d", "0", cell) for cell in grid.names(rows, 0)} for rows in (before, after)]
    labels_differ = len(before) > 2 and all(len(shape) == 1 for shape in shapes) and shapes[0] != shapes[1]
    labelled = not numeric[0] or min(map(len, shapes[0] | shapes[1])) > 3
    columns = np.flatnonzero(numeric)[:_NEAR]
    with np.errstate(all="ignore"):
        apart = distance_from(grid.either(after[:, None], columns), grid.either(before[:, None], columns))
    return bool((labels_differ and labelled) or (len(before) > 5 and len(after) > 1 and np.mean(apart > 1) > 0.6))
