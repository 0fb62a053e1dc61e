"""How large an xls workbook would become. Its reader fills each sheet's whole rectangle, and aborts if memory ends.

The file is a compound file, in which chains of sectors make up streams. One stream holds the workbook's records.
"""

import struct
from collections.abc import Iterator

import numpy as np

from engine.tables.formats.grid import check_cells

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128
_BEGIN, _PASSWORD, _DIMENSIONS, _RUN_OF_NUMBERS = 0x809, 0x2F, 0x200, 0xBD
_CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _RUN_OF_NUMBERS}


def check_xls(data: bytes) -> None:
    """All sheets count, since all are loaded. A damaged file raises whatever error it leads to."""
    earlier = height = width = 0
    for kind, record in _records(_workbook_stream(data)):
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


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory_at, _, _, small_links_at, _, more_at, more_count = struct.unpack_from("<7I", data, 48)
    sectors, listed = data[size:], _numbers(data[76:512])
    for _ in range(min(more_count, len(sectors) // size)):
        if more_at >= _LAST_SECTOR:
            break
        *more, more_at = _numbers(sectors[more_at * size : (more_at + 1) * size])
        listed += more
    links = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in dict.fromkeys(listed)))
    directory = _chain(sectors, size, links, directory_at)
    for entry in range(0, len(directory), _ENTRY):
        name = directory[entry : entry + 64].decode("utf-16-le", errors="replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            start, length = struct.unpack_from("<II", directory, entry + 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, links, start)[:length]
            small_sectors = _chain(sectors, size, links, struct.unpack_from("<I", directory, 116)[0])
            small_links = _numbers(_chain(sectors, size, links, small_links_at))
            return _chain(small_sectors, _SMALL_SECTOR, small_links, start)[:length]
    raise ValueError("The file holds no workbook.")


def _chain(sectors: bytes, size: int, links: list[int], at: int) -> bytes:
    parts: dict[int, bytes] = {}
    while at < _LAST_SECTOR:
        if at in parts:
            raise ValueError("The sectors run in a circle.")
        parts[at], at = sectors[at * size : (at + 1) * size], links[at]
    return b"".join(parts.values())


def _numbers(data: bytes) -> list[int]:
    numbers: list[int] = np.frombuffer(data, "<u4", len(data) // 4).tolist()
    return numbers
