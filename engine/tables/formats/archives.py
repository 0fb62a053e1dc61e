"""Taking a table out of a gzip, bzip2, xz or zip file, without unpacking more than the limit."""

import bz2
import gzip
import io
import lzma
import zipfile
from pathlib import PurePosixPath
from typing import IO

from engine.checks import limits
from engine.checks.errors import InputError
from engine.checks.names import listing, match_names
from engine.tables.formats.grid import check_bytes
from engine.tables.report import Remedy, Report, refusing_damage

_STREAMS = {(b"\x1f\x8b",): gzip, tuple(b"BZh%d1AY&SY" % size for size in range(1, 10)): bz2, (b"\xfd7zXZ",): lzma}
_OTHERS = (b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd")
_TABLES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"}


def unpack(data: bytes, member: str | None, report: Report) -> bytes:
    """The content of a compressed file. Any other file, a zipped workbook included, is returned as it is."""
    for marks, library in _STREAMS.items():
        if data.startswith(marks):
            with refusing_damage("compressed file"), library.open(io.BytesIO(data)) as stream:
                data = _read(stream)
    if data.startswith(b"PK\x03\x04"):
        with refusing_damage("workbook or zip file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            if {"content.xml", "xl/workbook.xml"}.isdisjoint(name.lower() for name in archive.namelist()):
                with archive.open(_member(archive, member, report)) as stream:
                    data = _read(stream)
    if data.startswith(_OTHERS) or (data[257:262] == b"ustar" and b"\0" in data[:257]):
        raise InputError("This file is compressed in a form other than zip or gzip. Unpack it first.")
    return data


def _read(stream: IO[bytes]) -> bytes:
    data = stream.read(limits.FILE_BYTES + 1)
    check_bytes(len(data), "Unpacked, the file")
    return data


def _member(archive: zipfile.ZipFile, wanted: str | None, report: Report) -> str:
    """The one table. A read-me may lie beside it, and so may the hidden files that macOS adds."""
    paths = {part.filename: PurePosixPath(part.filename) for part in archive.infolist() if not part.is_dir()}
    if "[Content_Types].xml" in paths:
        raise InputError("This Office file is not an xlsx workbook. Save the table as xlsx.")
    names = [name for name, path in paths.items() if not path.name.startswith(".") and "__MACOSX" not in path.parts]
    texts = [name for name in names if not paths[name].name.lower().startswith(("readme", "licen"))]
    tables = [name for name in texts if paths[name].suffix.lower() in _TABLES] or texts
    if not tables:
        raise InputError("This zip file holds no table.")
    if len(tables) == 1:
        report.notes.append(f"'{tables[0]}' was taken out of the zip file.")
        return tables[0]
    report.sheets = tables
    if wanted is None:
        report.doubt("Each file in the zip counts as a sheet.", *(Remedy(f"Read '{n}'", sheet=n) for n in tables[:3]))
        raise InputError(f"This zip file holds several tables: {listing(tables)}. Name one as the sheet.")
    report.sheet = tables[match_names([wanted], tables, "the sheet", among="the zip file")[0]]
    return report.sheet
