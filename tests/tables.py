"""Making and reading small tables in the tests."""

import datetime
import io
import zipfile

import numpy as np
import pandas as pd
import xlwt

from engine.tables.options import Options
from engine.tables.samples import parse_samples

COSTS = pd.DataFrame(np.random.default_rng(0).uniform(5, 40, (20, 3)).round(2), columns=["ash", "elm", "fir"])


def same(frame, expected):
    """Whether the names and the values agree, whatever the rows' labels."""
    expected = pd.DataFrame(expected)
    return list(frame) == list(expected) and frame.shape == expected.shape and np.allclose(frame, expected, 1e-12, 0)


def read(content, reader=parse_samples, *names, **options):
    """What the reader makes of this text or these bytes, and its report."""
    return reader(content.encode() if isinstance(content, str) else content, Options(**options), *names)


def left_out(report, noun):
    return sorted(item for entry in report.left_out if entry.noun == noun for item in entry.items)


def csv(columns, **options):
    """A table with these columns, as text."""
    return pd.DataFrame(columns).to_csv(**{"index": False, "lineterminator": "\n", **options})


def roles(report):
    return {column.name: column.role for column in report.table.values()}


def remedied(content, report, word, **options):
    """What is read after the first remedy of the doubt that has this word in it."""
    guess = next(guess for guess in report.assumptions if word in guess)
    changed = Options(**options).changed(**report.remedies[guess][0].changes)
    return parse_samples(content.encode() if isinstance(content, str) else content, changed)


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(kind, sheets):
    """An xlsx, xls or ods file with these rows on each sheet."""
    file = io.BytesIO()
    if kind == "xls":
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(at, column, cell, *[dated] * isinstance(cell, datetime.date))
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return file.getvalue()
