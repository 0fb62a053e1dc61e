"""Finding a table of named fields, such as arcs or weights, which need not hold a single number."""

from collections.abc import Sequence

import numpy as np

from engine.checks.errors import InputError
from engine.checks.names import loose
from engine.tables import words
from engine.tables.detect.body import Body, leading_text, make_body, repeats_of
from engine.tables.detect.roles import Role
from engine.tables.formats.cells import EMPTY, NUMBER, TEXT, Mask, Positions, matches
from engine.tables.formats.grid import Grid
from engine.tables.options import Options
from engine.tables.report import Report

_DEPTH = 50
"""How many rows down the header may be."""


def known_cells(grid: Grid, known: Sequence[str]) -> Mask:
    """The cells that hold one of these names."""
    exact, wanted = set(known), set(map(loose, known))
    found = np.zeros(grid.kinds.shape, bool)
    # Numbers are looked up only if names are numbers, which spares a large matrix.
    numerals = any(name.lstrip("+-").replace(".", "", 1).isdigit() for name in wanted)
    rows, columns = np.nonzero((grid.kinds != EMPTY) & ((grid.kinds != NUMBER) | numerals))
    codes, names = grid.coded(rows, columns)
    found[rows, columns] = np.array([name in exact or loose(name) in wanted for name in names], bool)[codes]
    return found


def find_records(grid: Grid, roles: Sequence[Role], known: Mask, options: Options, report: Report) -> Body:
    """A row that holds a `known` name is never taken for a title, a total or a footnote."""
    filled = (grid.kinds != EMPTY).sum(axis=1)
    # A number in a total or a footnote can equal a name by chance.
    named = (known & (grid.kinds != NUMBER)).any(axis=1) | (known.any(axis=1) & ~leading_text(grid).any(axis=1))
    remark = grid.rows_matching(words.REMARK, leading_text(grid)) & ~named
    rows = np.flatnonzero((filled > 1) | named)
    if not len(rows):
        raise InputError("The table needs at least two columns. Check the separator.")
    full = filled >= np.median(filled[rows])
    remark &= ~full | grid.rows_matching(words.COMMENT, leading_text(grid))
    numbered = (grid.kinds == NUMBER).any(axis=1)
    record = (named | (numbered & full)) & ~remark
    if report.header_row is None:
        report.header_row = _header_row(grid, roles, rows[:_DEPTH], record, full & ~remark, known)
    header = report.header_row - 1 if report.header_row else None
    position = np.arange(len(filled))
    below = position >= report.header_row
    totals = grid.rows_matching(words.TOTAL, grid.kinds == TEXT) & ~named
    plausible = below & (named | ((filled > 1) & ~_units(grid, report.header_row))) & ~remark
    # After the last full row, an empty one ends the table.
    block = np.cumsum(filled == 0)
    plausible &= block <= block[record | full][-1]
    first, last = plausible.argmax(), position[plausible].max(initial=-1)
    reasons = {
        "above the table": ~below if report.header_row else position < first,
        "units or headings": position < first,
        "below the table": position > last,
        "comment": remark,
        "the header again": repeats_of(grid, header),
        "total or statistic": totals & ((position == last) | ~full),
    }
    names = [""] * grid.kinds.shape[1] if header is None else grid.row(header)
    return make_body(grid, names, reasons, options, report)


def _units(grid: Grid, row: int) -> Mask:
    """Marks this row if it has nothing but units in it."""
    marked = np.zeros(len(grid.kinds), bool)
    if 0 < row < len(marked):
        marked[row] = matches(grid.strings(row, np.flatnonzero(grid.kinds[row])), words.UNIT).all()
    return marked


def _header_row(grid: Grid, roles: Sequence[Role], rows: Positions, record: Mask, full: Mask, known: Mask) -> int:
    """The row, down to the first record, whose cells name most roles. Counted from 1, with 0 for none."""
    scores: dict[int, tuple[int, int, bool, int]] = {}
    for row in rows.tolist():
        cells = grid.names(row, np.flatnonzero(grid.kinds[row] == TEXT)[:2000])
        ranks = [rank for role in roles if (rank := min(filter(None, map(role.rank, cells)), default=None))]
        exact = sum(rank[0] == 0 for rank in ranks)
        if not record[row] or _heads_although_a_record(grid, row, known, exact):
            scores[row] = (exact, len(ranks), bool(full[row]), len(set(cells)))
        if record[row]:
            break
    best = max(scores, key=scores.__getitem__, default=None)
    # Words that name no role are a header only if records that aren't like them follow.
    return best + 1 if best is not None and (scores[best][1] or record.any()) else 0


def _heads_although_a_record(grid: Grid, row: int, known: Mask, roles_named: int) -> bool:
    """A header can hold numbers or known names: a matrix's header is made of the names themselves."""
    kinds = grid.kinds[row]
    matrix = (known[row] & (kinds == TEXT)).sum() > 1 and not (kinds == NUMBER).any()
    if matrix:
        return bool(roles_named or kinds[0] == EMPTY)
    return roles_named > 1 or (roles_named == 1 and not known[row].any())
