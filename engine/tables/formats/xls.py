"""How large an xls workbook would become. Its reader fills each sheet's whole rectangle, and aborts if memory ends."""

import io
import struct
from collections.abc import Iterator

import olefile

from engine.tables.formats.grid import check_cells

_BEGIN, _PASSWORD, _DIMENSIONS, _RUN_OF_NUMBERS = 0x809, 0x2F, 0x200, 0xBD
_CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _RUN_OF_NUMBERS}


def check_xls(data: bytes) -> None:
    """All sheets count, since all are loaded. A damaged file raises whatever error it leads to."""
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        name = "Workbook" if file.exists("Workbook") else "Book"
        if file.get_size(name) > len(data):
            raise ValueError("The workbook claims to be larger than its file.")
        stream = file.openstream(name).read()
    earlier = height = width = 0
    for kind, record in _records(stream):
        if kind == _PASSWORD:
            return
        if kind == _BEGIN:
            earlier, height, width = earlier + height * width, 0, 0
        elif kind == _DIMENSIONS and len(record) == 14:
            first_row, end_row, _, end_column = struct.unpack_from("<IIHH", record)
            if max(first_row, end_row) > 65_536 or end_column > 257:
                raise ValueError("The sheet is larger than the format allows.")
        elif kind in _CELLS:
            row, column = struct.unpack_from("<HH", record)
            column += (len(record) - 12) // 6 if kind == _RUN_OF_NUMBERS else 0
            if row >= height or column >= width:
                height, width = max(height, row + 1), max(width, column + 1)
                check_cells(earlier + height * width)


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
