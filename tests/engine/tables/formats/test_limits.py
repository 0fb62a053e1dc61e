"""Files past the limits are refused before they can fill the memory."""

import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from engine import InputError
from engine.checks import limits
from tests.tables import read, workbook, zipped

# Lower limits than the real ones keep these files quick to write.
CELLS, FILE_BYTES = 3_000_000, 30_000_000
# The cap lies 400 MB above what the imports take. Each of these files would need gigabytes if it were unpacked.
UNDER_A_CAP = """
import resource, sys
import engine, psutil
from engine.checks import limits
limits.CELLS, limits.FILE_BYTES = int(sys.argv.pop(1)), int(sys.argv.pop(1))
engine.read_samples(sys.argv[1])
import engine.tables.formats.parquet
cap = psutil.Process().memory_info().vms + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[2:]:
    try:
        print("read", engine.read_samples(path, layout="long" if "long" in path[-8:] else "wide").shape)
    except engine.InputError as error:
        print(error)
"""


def edited(kind, part, old, new):
    """A small workbook with one change in one of its parts."""
    file = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook(kind, {"s": [["a"], [1.5]]})))
    with source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return file.getvalue()


def far_cells(sheets, row):
    """An xls file with a cell in the first and in the last column of each sheet."""
    book, file = xlwt.Workbook(), io.BytesIO()
    for number in range(sheets):
        sheet = book.add_sheet(str(number))
        sheet.write(0, 0, "a")
        sheet.write(row, 255, 1.5)
    book.save(file)
    return file.getvalue()


def parquet(column):
    file = io.BytesIO()
    pq.write_table(pa.table({"a": column}), file)
    return file.getvalue()


def oversized_files():
    """Each file's name, its content, and a word of its refusal."""
    sheet, cell = "xl/worksheets/sheet1.xml", b'<table:table-cell office:value-type="float"'
    repeated = b'<table:table-row table:number-rows-repeated="9000">' + cell + b' table:number-columns-repeated="9000"'
    one_text = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int8), ["x" * 100_000])
    yield "tall.csv", b"1,2,3,4,5\n" * (CELLS // 5 + 1), "cells"
    yield "one-line.csv", b'"a",' + b"1," * 3 * CELLS, "cells"
    yield "ragged.csv", b"1,2\n" * 100_000 + b"1," * 100_000, "cells"
    yield "long.csv", b"obs,element,cost\n" + b"".join(b"%d,e%d,1\n" % (n, n) for n in range(30_000)), "cells"
    yield "packed.xlsx", edited("xlsx", sheet, b"<sheetData>", b"<sheetData>" + b" " * FILE_BYTES), "30 MB"
    yield "zeros.gz", gzip.compress(bytes(FILE_BYTES), 1) * 30, "30 MB"
    yield "blanks.zip", zipped({"a.csv": b" " * (FILE_BYTES + 1)}), "30 MB"
    yield "corner.xlsx", edited("xlsx", sheet, b'r="A2"', b'r="XFD1048576"'), "cells"
    yield "corner.xls", far_cells(1, 65_535), "cells"
    yield "sheets.xls", far_cells(50, 10_000), "cells"
    yield "repeated.ods", edited("ods", "content.xml", b"<table:table-row>" + cell, repeated), "cells"
    yield "zeros.parquet", parquet(np.zeros(CELLS + 1, np.int8)), "cells"
    yield "text.parquet", parquet(one_text), "30 MB"


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on a process's memory.")
def test_oversized_files_are_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "small.csv").write_text("a\n1\n")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(50 * FILE_BYTES)
    expected = {"huge.csv": "30 MB"}
    for name, content, word in oversized_files():
        (tmp_path / name).write_bytes(content)
        expected[name] = word
    command = [sys.executable, "-c", UNDER_A_CAP, str(CELLS), str(FILE_BYTES), "small.csv", *expected]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    refusals = dict(zip(expected, done.stdout.splitlines(), strict=True))
    assert {name: refusal for name, refusal in refusals.items() if expected[name] not in refusal} == {}


def test_a_table_of_just_the_most_cells_is_read_and_separators_in_quotes_are_not_cells(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 6)
    text = 'a,b\n"1,000,000.5",2\n3,4\n'
    assert read(text)[0].shape == (2, 2)
    with pytest.raises(InputError, match="more than the 6 cells"):
        read(text + "5,6\n")
