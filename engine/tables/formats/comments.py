"""A header that stands in a comment, as NumPy and MATLAB write it."""

import csv
import io
import re
from itertools import islice

import pyarrow as pa

from engine.tables import words
from engine.tables.formats.cells import matches
from engine.tables.report import Report

NUMERAL = re.compile(r"\s*[-+]?[\d.,]*\d([eE][-+]?\d+)?\s*")
_COMMENTS = re.compile(r"(?:(?:[#%][^\r\n]*)?(?:\r\n|\r|\n)){1,200}")


def unmarked_header(text: str, delimiter: str, report: Report) -> str | None:
    """The text without the # or % before its header, which is the last comment that has a name for each column."""
    opening = _COMMENTS.match(text)
    if not opening:
        return None
    below = islice(io.StringIO(text[opening.end() :], newline=""), 2)
    rows = [_cells(line, delimiter) for line in below]
    lines = re.findall(r"([^\r\n]*)(?:\r\n|\r|\n)", opening[0])
    # Each other comment becomes one cell, so that its words are not taken for names.
    cells = [[line] if line else [] for line in lines]
    if (
        not rows
        or not any(map(NUMERAL.fullmatch, rows[0]))
        or len({bool(re.search(r"\d", "".join(row[:1]))) for row in rows}) > 1
    ):
        if delimiter != " ":
            return None
    elif header := _marked_header(lines, len(rows[0]), delimiter):
        at, cells[at] = header
        report.header_row = at + 1
        report.notes.append(f"The names stand behind '{lines[at][0]}' in row {at + 1}.")
    else:
        return None
    unmarked = io.StringIO(newline="")
    csv.writer(unmarked, delimiter=delimiter, lineterminator="\n").writerows(cells)
    return unmarked.getvalue() + text[opening.end() :]


def _marked_header(lines: list[str], width: int, delimiter: str) -> tuple[int, list[str]] | None:
    for at in reversed(range(len(lines))):
        for between in (",", ";", "\t", delimiter) if delimiter == " " else (delimiter, ",", ";", "\t"):
            names = _cells(lines[at].lstrip("#%").lstrip(), between)
            if len(names) == width and (width > 1 or " " not in names[0]) and _are_names(names, lines[at][:1]):
                return at, names
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return []


def _are_names(cells: list[str], mark: str) -> bool:
    """As against units, a row of costs that was commented out, or names like #1 and #2."""
    if not cells or not cells[0] or any(cell.startswith(mark) for cell in cells):
        return False
    some = pa.array(cells[:50], pa.string())
    numerals = matches(some, f"^{NUMERAL.pattern}$")
    ids = numerals.all() and len(set(cells)) == len(cells) > 1 and matches(some, r"^\d+$").all()
    units = len(set(cells)) < len(cells) or matches(some, words.UNIT).all()
    return bool((ids or not numerals.any()) and not units)
