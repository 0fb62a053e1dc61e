"""Percentages and durations. One such cell may be a slip or a time of day, so whole columns become numbers."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.tables.formats.cells import ALMOST, NUMBER, Mask, classify_by_pattern, matches
from engine.tables.formats.grid import Grid

PERCENT = r"[\s\x{a0}\x{202f}]*[%％](\)?)$|^%"
_DURATION = (
    r"^(?P<sign>-?)(?:(?P<days>\d{1,5}) days?,? )?(?P<hours>\d{1,5}):(?P<minutes>[0-5]\d)"
    r"(?::(?P<seconds>[0-5]\d(?:[.,]\d{1,9})?))?$"
)
_MINUTES = {"days": 1440, "hours": 60, "minutes": 1, "seconds": 1 / 60}


def with_percentages(grid: Grid, across: bool) -> Grid:
    """5% as 5, in each column (or with `across`, also each row) that has no more plain numbers than percentages."""
    cells = _cells_like(grid, PERCENT)
    if not cells.any():
        return grid
    plain = (grid.kinds == NUMBER) & (grid.values != 0)
    usual = cells.sum(axis=0) >= plain.sum(axis=0)
    cells &= usual | (across & (cells.sum(axis=1) >= plain.sum(axis=1)))[:, None]
    bare = pc.replace_substring_regex(grid.strings(*np.nonzero(cells)), PERCENT, r"\1")
    kinds, values, marks = classify_by_pattern(bare)
    cells[cells] = kinds == NUMBER
    return grid.with_numbers(cells, values[kinds == NUMBER], marks[kinds == NUMBER])


def duration_cells(grid: Grid) -> Mask:
    """The cells like 1:05:30 or 1:05, in the columns that have more of them than of numbers."""
    cells = _cells_like(grid, _DURATION)
    return np.asarray(cells & (cells.sum(axis=0) > (grid.kinds == NUMBER).sum(axis=0))) if cells.any() else cells


def with_minutes(grid: Grid, cells: Mask) -> Grid:
    """These durations as numbers of minutes. 1:05 is an hour and five minutes."""
    parts = pc.extract_regex(grid.strings(*np.nonzero(cells)), _DURATION)
    minutes = np.zeros(len(parts))
    for name, size in _MINUTES.items():
        digits = pc.utf8_lpad(pc.replace_substring(parts.field(name), ",", "."), 1, "0")
        minutes += size * np.asarray(digits.cast(pa.float64()))
    minutes[matches(parts.field("sign"), "-")] *= -1
    return grid.with_numbers(cells, minutes)


def _cells_like(grid: Grid, pattern: str) -> Mask:
    cells = grid.kinds >= ALMOST
    at = np.flatnonzero(cells)
    cells.flat[at] = matches(grid.strings(*np.divmod(at, cells.shape[1])), pattern)
    return cells
