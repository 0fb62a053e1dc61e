"""Telling a file's format by its first bytes, whatever its name says."""

from pathlib import Path

import numpy as np

from engine.checks import limits
from engine.checks.errors import InputError
from engine.tables.formats.archives import unpack
from engine.tables.formats.cells import EMPTY
from engine.tables.formats.delimited import read_delimited
from engine.tables.formats.encoding import as_utf8
from engine.tables.formats.grid import Grid, check_bytes
from engine.tables.formats.units import with_percentages
from engine.tables.options import Options
from engine.tables.report import ASKED, Report

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_bytes(path: str | Path) -> bytes:
    """The file's content, if it is within the limit."""
    try:
        check_bytes(Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            # A pipe has no size to check beforehand.
            return file.read() if Path(path).is_file() else file.read(limits.FILE_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"The file '{path}' cannot be read: {getattr(error, 'strerror', error)}.") from None


def open_grid(data: bytes, options: Options, report: Report, numeric: bool = False) -> Grid:
    """The file's cells, with the rows that the user drops made empty. `numeric` seeks a sheet of numbers."""
    check_bytes(len(data))
    data = unpack(data, options.sheet, report)
    if data.startswith(_WORKBOOKS):
        from engine.tables.formats.workbook import read_workbook

        grid = read_workbook(data, None if report.sheets else options.sheet, report, numeric)
    elif data.startswith(b"PAR1") and b"\0" in data:
        from engine.tables.formats.parquet import read_parquet

        grid, report.header_row = read_parquet(data), 1
    else:
        grid = read_delimited(as_utf8(data, options.encoding, report), options.separator, report)
    if not grid.kinds.any():
        raise InputError("The sheet is empty." if report.sheet else "The file is empty.")
    report.first_rows = grid.first_rows()
    if options.header_row is not None:
        report.header_row = options.header_row
    last = max((report.header_row or 0, *options.drop_rows, *options.keep_rows))
    if last > len(grid.kinds):
        raise InputError(f"There is no row {last}: the file has {len(grid.kinds):,}.")
    dropped = np.unique(np.array(options.drop_rows, np.intp)) - 1
    report.leave_out_rows(ASKED, dropped)
    grid.kinds[dropped] = EMPTY
    return with_percentages(grid, across=options.layout == "transposed")
