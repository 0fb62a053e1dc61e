"""From one sheet of an xlsx, xls or ods workbook to a grid."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.checks.errors import InputError
from engine.checks.names import find_names, listing
from engine.tables.formats.grid import Grid, check_cells
from engine.tables.formats.unpacked import check_unpacked
from engine.tables.formats.xls import check_xls
from engine.tables.report import Report


def read_workbook(data: bytes, sheet: str | None, report: Report) -> Grid:
    with refusing_damage("workbook"):
        if data.startswith(b"PK"):
            check_unpacked(data)
        else:
            check_xls(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        chosen = _choose_sheet(book, sheet, report)
        last_row, last_column = chosen.end or (0, 0)
        check_cells((last_row + 1) * (last_column + 1))
        rows = chosen.to_python(skip_empty_area=False) or [[""]]
    text = pa.concat_arrays([pa.array([_as_text(cell) for cell in row], pa.string()) for row in rows])
    stored = np.fromiter((type(cell) is float for row in rows for cell in row), bool)
    return Grid.from_text(text, len(rows[0]), stored)


@contextmanager
def refusing_damage(what: str) -> Iterator[None]:
    """A damaged file makes libraries raise all kinds of errors; a Rust panic is not even an Exception."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        raise InputError(f"This {what} cannot be opened: it is damaged or has a password. Save it again.") from None


def _choose_sheet(book: CalamineWorkbook, wanted: str | None, report: Report) -> CalamineSheet:
    """The wanted sheet, or else the first visible one that holds a number, or else anything at all."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    report.sheets = [sheet.name for sheet in sheets]
    if wanted is not None:
        (position,) = find_names([wanted], report.sheets)
        if position is None:
            raise InputError(f"There is no sheet '{wanted}'. The workbook has {listing(report.sheets, most=20)}.")
        report.sheet = report.sheets[position]
        return book.get_sheet_by_name(report.sheet)
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or report.sheets
    loaded = (sheet for sheet in map(book.get_sheet_by_name, visible) if sheet.height)
    chosen = next(loaded, None)
    if chosen is None:
        raise InputError("The workbook is empty.")
    if chosen.width == 1 and not _has_numbers(chosen):  # a cover sheet
        chosen = next(loaded, chosen)
    report.sheet = chosen.name
    if others := [name for name in visible if name != chosen.name]:
        report.assumptions.append(f"The sheet '{chosen.name}' was read. The workbook also has {listing(others)}.")
    return chosen


def _has_numbers(sheet: CalamineSheet) -> bool:
    return any(type(cell) in (int, float) for row in sheet.to_python(nrows=100) for cell in row)


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        # Spreadsheets keep times as fractions of a day, so 13:00 may come back as 12:59:59.999.
        return (min(cell, datetime.datetime(9999, 1, 1)) + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(cell)
