"""How large a zipped workbook would become, found before anything unpacks it into memory.

A few kilobytes can describe gigabytes: by compression, by one cell in a far corner, or by repeating a cell.
"""

import io
import re
import zipfile
from collections.abc import Iterator

from engine.checks import limits
from engine.tables.formats.grid import check_bytes, check_cells

_WHAT = "Unpacked, the workbook"
_REFERENCE = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)[^<>]*(?<!/)>(?!</)""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["'](\d+)[^<>]*>\s*<(?:\w+:)?c(?![^<>]*\br\s*=)""")
"""A cell with something in it, and a row whose cells don't give their place. A mere format takes no room."""
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si\b")
_SHARED_USE = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d+)""")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["'](\d+)""")


def check_unpacked(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check_bytes(sum(part.file_size for part in parts), _WHAT)
        names = [part.filename.lower() for part in parts]

        def read(part: zipfile.ZipInfo) -> bytes:
            # Reading no more than the stated size makes a false one fail its checksum.
            with archive.open(part) as packed:
                return packed.read(part.file_size + 1)

        shared = [size for part in parts if "sharedstrings" in part.filename.lower() for size in _sizes(read(part))]
        for name, part in zip(names, parts, strict=True):
            if name == "content.xml":
                _check_ods(read(part))
            else:
                _check_xlsx(read(part), shared)


def _sizes(xml: bytes) -> Iterator[int]:
    starts = [match.start() for match in _SHARED_TEXT.finditer(xml)]
    return (end - start for start, end in zip(starts, [*starts[1:], len(xml)], strict=False))


def _check_xlsx(xml: bytes, shared: list[int]) -> None:
    height, letters = max((int(row[1]) for row in _ROW.finditer(xml)), default=0), {b"A"}
    for reference in _REFERENCE.finditer(xml):
        letters.add(reference[1])
        height = max(height, int(reference[2]))
    width = max(sum((code - 64) * 26**place for place, code in enumerate(name.upper()[::-1])) for name in letters)
    check_cells(height * width)
    if max(shared, default=0) * height * width > limits.FILE_BYTES:
        check_bytes(sum(shared[int(use[1])] for use in _SHARED_USE.finditer(xml)), _WHAT)


def _check_ods(xml: bytes) -> None:
    """Empty cells repeat to the sheet's edge in every ods file, so only the filled ones count."""
    earlier = height = width = column = repeats = size = copies = position = 0
    area = 0
    for part in _ODS_PART.finditer(xml):
        size += copies * (part.start() - position)
        attributes, copies, position = part[2] or b"", 0, part.end()
        repeated = _ODS_REPEAT.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if part[1] == b"table":
            earlier, area, height, width = earlier + area, 0, 0, 0
        elif part[1] == b"table-row":
            height, column, repeats = height + count, 0, count
        else:
            column += count
            if b"value" in attributes:
                width, copies = max(width, column), count * repeats * (b"string" in attributes)
                area = height * width
                check_cells(earlier + area)
    check_bytes(size + copies * (len(xml) - position), _WHAT)
