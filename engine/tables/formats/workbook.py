"""From one sheet of an xlsx, xls or ods workbook to a grid."""

import datetime
import io
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.checks.errors import InputError
from engine.checks.names import find_names, listing
from engine.tables.formats.cells import DATE, NUMBER, TEXT, as_duration, matches
from engine.tables.formats.grid import Grid, check_cells
from engine.tables.formats.unpacked import check_unpacked
from engine.tables.report import Remedy, Report, refusing_damage


def read_workbook(data: bytes, sheet: str | None, report: Report, numeric: bool) -> Grid:
    """With `numeric`, a sheet without a table of numbers is passed over."""
    with refusing_damage("workbook"):
        if data.startswith(b"PK"):
            check_unpacked(data)
        else:
            from engine.tables.formats.xls import check_xls

            check_xls(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        chosen = _choose_sheet(book, sheet, report, numeric)
        last_row, last_column = chosen.end or (0, 0)
        check_cells((last_row + 1) * (last_column + 1))
        rows = chosen.to_python(skip_empty_area=False)
    return _grid(rows or [[""]])


def _grid(rows: Sequence[Sequence[object]]) -> Grid:
    text = pa.concat_arrays([pa.array([_as_text(cell) for cell in row], pa.string()) for row in rows])
    stored = np.fromiter((type(cell) is float for row in rows for cell in row), bool)
    return Grid.from_text(text, len(rows[0]), stored)


def _choose_sheet(book: CalamineWorkbook, wanted: str | None, report: Report, numeric: bool) -> CalamineSheet:
    """The wanted sheet, or else the first visible one that is more than a cover."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    report.sheets = [sheet.name for sheet in sheets]
    if wanted is not None:
        (position,) = find_names([wanted], report.sheets)
        if position is None:
            raise InputError(f"There is no sheet '{wanted}'. The workbook has {listing(report.sheets, most=20)}.")
        report.sheet = report.sheets[position]
        return book.get_sheet_by_name(report.sheet)
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or report.sheets
    chosen, best = None, -1
    for sheet in (sheet for sheet in map(book.get_sheet_by_name, visible) if sheet.height):
        grid = _grid([row[:100] for row in sheet.to_python(nrows=100)])
        merit = 2 if _holds_costs(grid) else (2 - numeric) * (sheet.width > 1 or (grid.kinds == NUMBER).any())
        chosen, best = (sheet, merit) if merit > best else (chosen, best)
        if best == 2:
            break
    if chosen is None:
        raise InputError("The workbook is empty.")
    report.sheet = chosen.name
    if others := [name for name in visible if name != chosen.name]:
        report.doubt(
            f"The sheet '{chosen.name}' was read. The workbook also has {listing(others)}.",
            *(Remedy(f"Read '{name}'", sheet=name) for name in others[:3]),
        )
    return chosen


def _holds_costs(grid: Grid) -> bool:
    """Whether numbers stand side by side or run down under a name, unlike an edition, a year or a list of contents."""
    times = np.zeros(grid.kinds.shape, bool)
    times[grid.kinds == DATE] = matches(grid.strings(*np.nonzero(grid.kinds == DATE)), r"^\d+:")
    numbers = (grid.kinds == NUMBER) | times
    if (numbers.sum(axis=1) > 1).sum() > (len(numbers) > 2):
        return True
    for column in np.flatnonzero(numbers.any(axis=0)):
        rows = np.flatnonzero(numbers[:, column])
        values = grid.either(rows, column)
        headed = rows[0] > 0 and grid.kinds[rows[0] - 1, column] == TEXT
        unbroken = not (grid.kinds[rows[0] :, column] == TEXT).any()
        facts = len(rows) < 3 or not headed or not unbroken
        listed = len(rows) > 1 and (np.diff(values) == 1).all()
        if not listed and (len(rows) > 10 or not facts or (headed and unbroken and (values % 1 != 0).any())):
            return True
    return False


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        # Spreadsheets keep times as fractions of a day, so 13:00 may come back as 12:59:59.999.
        return (min(cell, datetime.datetime(9999, 1, 1)) + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return as_duration(cell) if isinstance(cell, datetime.timedelta) else str(cell)
