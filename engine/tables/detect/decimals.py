"""Settling a table's decimal mark, and with it the value of its cells."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from engine.checks.names import listing
from engine.tables.detect.body import Body
from engine.tables.formats.cells import CURRENCY, NUMBER, Floats, Strings, matches


def read_numbers(body: Body, columns: Sequence[int]) -> Floats:
    """The values in these columns, (rows, columns), with NaN where a cell is no number under the table's mark."""
    at = np.ix_(body.rows, np.array(columns, np.intp))
    point, comma = body.grid.point[at], body.grid.comma[at]
    body.report.decimal = body.options.decimal or _decimal_mark(body, columns, point, comma)
    _note_signs(body, body.grid.strings(*at).filter((body.grid.kinds[at] == NUMBER).ravel()))
    return point if body.report.decimal == "." else comma


def _decimal_mark(body: Body, columns: Sequence[int], point: Floats, comma: Floats) -> str:
    """The mark under which more cells are numbers. Cells like 1,234 are numbers under both, and need a guess."""
    by_point, by_comma = np.isfinite(point), np.isfinite(comma)
    only_point, only_comma = (by_point & ~by_comma).sum(), (by_comma & ~by_point).sum()
    doubtful = by_point & by_comma & (point != comma)
    if not doubtful.any():
        return "," if only_comma > only_point else "."
    row, position = divmod(int(doubtful.argmax()), len(columns))
    written = "." if abs(point[row, position]) < abs(comma[row, position]) else ","
    if only_point or only_comma:
        mark = "," if only_comma > only_point else "."
        # One slip, such as 5,5 among a hundred like 1.234, must not multiply the hundred by a thousand unseen.
        if mark == written or 3 * max(only_point, only_comma) >= doubtful.sum():
            return mark
    elif written == "." and body.report.separator == ",":
        return "."
    else:
        plain = abs(point[point == comma])
        padded = (np.maximum(abs(point), abs(comma))[doubtful] % 10 == 0).any()
        # 12,500 beside 850 has thousands: as decimals they would be 12,5 and 850, or 12,500 and 850,000.
        thousands = (padded and len(plain) > 0) or (written == "," and body.report.separator != ";")
        mark = written if not thousands or (plain >= 1000).any() else ",."[written == ","]
    read, other = (point, comma) if mark == "." else (comma, point)
    body.report.assumptions.append(
        f"'{body.grid.cell(body.rows[row], columns[position])}' in {body.place(row, columns[position])} was read "
        f"as {read[row, position]:g}, and others like it likewise. If it means {other[row, position]:g}, "
        "change the decimal mark."
    )
    return mark


def _note_signs(body: Body, numbers: Strings) -> None:
    dressed = numbers.filter(matches(numbers, r"[^\d.,eE+-]"))
    signs = pc.extract_regex(dressed, f"(?P<sign>{CURRENCY})").drop_null().field("sign").unique().to_pylist()
    if len(signs) > 1:
        body.report.assumptions.append(f"The file mixes the currencies {listing(signs)}. Nothing was converted.")
    elif signs:
        body.report.notes.append(f"The currency sign {listing(signs)} was set aside.")
    if matches(dressed, r"\(").any():
        body.report.notes.append("Numbers in brackets were read as negative.")
