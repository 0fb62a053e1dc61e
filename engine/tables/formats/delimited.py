"""From delimited text to a grid: finding the separator, and splitting on it."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from engine.checks import limits
from engine.checks.errors import InputError
from engine.tables.formats.grid import Grid, check_cells
from engine.tables.report import Report

_SEP_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n]|$)', re.IGNORECASE)
_NOT_A_TABLE = re.compile(r'\s*(<(!doctype|html|\?xml|table)|\{\s*"|\[\s*[\[{]|%PDF)', re.IGNORECASE)
_NUMERAL = re.compile(r"\s*[-+]?[\d.,]*\d([eE][-+]?\d+)?\s*")
_LOOSE_NUMERAL = re.compile(r"[^\d,]{0,5}\d[\d.'\s]*(,\d{3})*(,\d+|\.\d+|,-)?([eE][-+]?\d+)?[^\d,]{0,5}")
_WITH_COMMA = re.compile(r"[^\w,]{0,2}(\d{1,3}([.\s]\d{3})+,\d+|\d+,\d+|\d{1,3}(,\d{3})+\.\d+)[^\w,]{0,2}")
_QUOTED_LINE = re.compile(r'(?<![^\r\n])"((?:[^"\r\n]|"")*+)"(?![^\r\n])')
_PROSE = 0.2
"""What a row without a digit, which may be a title or a footnote, counts for in choosing the separator."""
_END = "\uffff"


def read_delimited(text: str, separator: str | None, report: Report) -> Grid:
    if _NOT_A_TABLE.match(text):
        raise InputError("This looks like a web page, XML, JSON or PDF, not a table. Save it as CSV or xlsx.")
    if declared := _SEP_LINE.match(text):
        text = "sep=" + text[declared.end() :]
    text = _unwrapped(text, separator, report)
    report.separator = separator or (declared[1] if declared else _find_separator(text, report))
    # No text holds this character, so it splits nothing.
    delimiter = "\ufffe" if report.separator == "none" else report.separator
    check_cells(_least_cells(text, delimiter))
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    return Grid.from_rows(_rows(lines, delimiter))


def _unwrapped(text: str, separator: str | None, report: Report) -> str:
    """A spreadsheet that opened a file with the wrong separator saves each line as one quoted cell."""
    if not text.startswith('"') or separator == "none":
        return text
    lines = [line for line in text[:100_000].splitlines()[: 20 if len(text) <= 100_000 else 2] if line]
    if len(lines) < 2 or not all(map(_QUOTED_LINE.fullmatch, lines)):
        return text
    if not any(all(mark in line for line in lines) for mark in separator or ",;\t|"):
        return text
    if not separator and all(_LOOSE_NUMERAL.fullmatch(line[1:-1][:60]) for line in lines[1:]):
        if re.search(r"[^\W\d],\w", lines[0]):
            report.assumptions.append(
                f"{lines[1]} was read as one number. If it is two, choose the comma as separator."
            )
        return text
    report.notes.append("Each line stood in quotation marks as a whole, and was taken out of them.")
    return _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """The rows, but a refusal where a stray quotation mark would swallow the rows after it."""
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    number, line, width = 0, 0, 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if (row and row[-1].endswith(_END)) or (reader.line_num > line + 1 and _hides_rows(row, delimiter, width)):
                break
            number, line, width = number + 1, reader.line_num, len(row) or width
            yield row
    except csv.Error:
        raise InputError(f"Row {number + 1} has a very long cell. Is a quotation mark left open?") from None
    raise InputError(f"A quotation mark in row {number + 1} is not closed in that row.")


def _hides_rows(row: list[str], delimiter: str, width: int) -> bool:
    """Whether the lines that this row spans would each be a full row by themselves."""
    lines = delimiter.join(row).splitlines()
    return width > 1 and all(line.count(delimiter) + 1 == width for line in lines if line)


def _least_cells(text: str, delimiter: str) -> int:
    """The count of separators and line ends outside quotes, taken without splitting anything."""
    count = inside = 0
    if len(text) > limits.CELLS:
        for start in range(0, len(text), 1 << 20):
            pieces = text[start : start + (1 << 20)].split('"')
            outside = "".join(pieces[inside::2])
            count += max(outside.count("\n"), outside.count("\r"))
            count += len(outside.split()) - outside.count("\n") - 1 if delimiter == " " else outside.count(delimiter)
            inside = (inside + len(pieces) - 1) % 2
            if count > limits.CELLS:
                break
    return count


def _find_separator(text: str, report: Report) -> str:
    lines = [line for line in islice(io.StringIO(text[:1_000_000], newline=""), 300) if line.strip()]
    scores = {separator: _score(lines, separator) for separator in "\t;|,"}
    best = max(scores, key=scores.__getitem__)
    numerals = [line.strip() for line in lines if line.strip()[-1].isdigit() or _WITH_COMMA.fullmatch(line.strip())]
    if best == "," and (example := _one_column_with_commas(lines)):
        report.assumptions.append(f"'{example}' was read as one number. If it is two, choose the comma as separator.")
        return "none"
    if sum(map(_spaced_numbers, numerals)) > max(scores[best], len(lines) / 2):
        return " "
    # A comma in a title or a footnote doesn't make columns.
    return best if scores[best] >= sum(bool(_NUMERAL.fullmatch(line)) for line in lines if best not in line) else "none"


def _score(lines: list[str], separator: str) -> float:
    """How many rows split into the commonest width, less for cells that still hold another separator."""
    try:
        rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1]
    except csv.Error:
        return 0
    if not rows:
        return 0
    widths: dict[int, float] = defaultdict(float)
    for row in rows:
        widths[len(row)] += 1 if re.search(r"\d", "".join(row[:20])) else _PROSE
    width = max(widths, key=lambda width: (widths[width], width))
    cells = [cell for row in rows if len(row) == width for cell in row[:20]]
    if separator == ",":
        unsplit = sum(any(other in cell.strip() for other in "\t;|") for cell in cells)
    else:
        unsplit = sum(
            bool(re.search(r",\S", cell)) and not _LOOSE_NUMERAL.fullmatch(cell[:60].strip()) for cell in cells
        )
    # Rows of other widths count a little: short rows are a fault to report, not a reason to split elsewhere.
    return (widths[width] + (sum(widths.values()) - widths[width]) / 2) * (1 - 0.9 * unsplit / len(cells))


def _one_column_with_commas(lines: list[str]) -> str | None:
    """A line such as 1,5 if all commas are like it and stand under a one-word header or among whole numbers."""
    split = [position for position, line in enumerate(lines) if "," in line and not line.lstrip().startswith('"')]
    if not split or not all(_WITH_COMMA.fullmatch(lines[position].strip()) for position in split):
        return None
    if split[0] == 0 and not any(line.strip().lstrip("-").isdigit() for line in lines):
        return None
    return lines[split[0]].strip()


def _spaced_numbers(line: str) -> bool:
    cells = line.split(maxsplit=20)[:20]
    thousands = re.fullmatch(r"[-+]?\d{1,3}(\s\d{3})+([.,]\d+)?", line)
    return len(cells) > 1 and " " in line and not thousands and all(re.fullmatch(r"[-+.\deE]+", cell) for cell in cells)
