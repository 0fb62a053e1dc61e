"""Which columns label the rows, and which hold costs."""

import numpy as np
import pyarrow as pa

from engine.tables.detect import words
from engine.tables.detect.body import Body
from engine.tables.detect.header import is_counter, is_whole
from engine.tables.formats.cells import ALMOST, DATE, NUMBER, Floats, matches

_DATES, _IDS, _TEXT = "dates that label the rows", "numbers that label the rows", "text, not costs"
_DURATION = r"^\d\d?:\d\d(:\d\d)?$"


def split_columns(body: Body, columns: list[int]) -> tuple[list[int], dict[int, str]]:
    """The cost columns, and the others with what they hold. A column with a number in it is a cost until shown not."""
    kept = set(body.require(body.options.keep_columns, "the columns to keep"))
    costs: list[int] = []
    labels: dict[int, str] = {}
    fractions = np.nan_to_num(body.grid.either(body.rows[:1000, None], columns) % 1).any(axis=0)
    plain = (body.kinds[:, columns] == NUMBER).all(axis=0) & fractions
    for column, is_plain in zip(columns, plain.tolist(), strict=True):
        says = words.row_label(body.header[column])
        reason = None
        if column not in kept and (says or not is_plain):
            reason = _label(
                body, column, says, first=column == columns[0], leading=not costs, fractions=bool(fractions.any())
            )
        if reason:
            labels[column] = reason
        else:
            costs.append(column)
    return costs, labels


def _label(body: Body, column: int, says: str | None, first: bool, leading: bool, fractions: bool) -> str | None:
    kinds, name = body.kinds[:, column], body.names[column]
    numbers, others = int((kinds == NUMBER).sum()), int((kinds > NUMBER).sum())
    wording = _DATES if 2 * (kinds == DATE).sum() > len(kinds) else _TEXT
    if (says == "remark" and others and 2 * numbers <= len(kinds)) or (says == "date" and others >= numbers):
        return wording
    if not numbers:
        return wording if says or not _are_mistyped_costs(body, column, first, leading) else None
    if others > numbers and (first or says):
        if not says:
            body.report.assumptions.append(f"'{name}' is mostly text, so it labels the rows. If it is a cost, keep it.")
        return wording
    values = body.grid.either(body.rows[kinds == NUMBER], column)
    unnamed = first and bool(body.report.header_row) and not body.header[column]
    if says in ("date", "id", "count") and _are_moments(values):
        return _DATES
    if says == "date" and (leading or is_whole(values)):
        return _by_name(body, column, values, _DATES, sure=leading and is_whole(values))
    if says == "probability":
        return _probabilities(body, column, values)
    indexed = says == "id" or (unnamed and len(np.unique(values)) == len(values))
    if (indexed and is_whole(values)) or (says == "count" and _counts(values)):
        return _by_name(body, column, values, _IDS, sure=first or (leading and _counts(values)))
    suspect = (leading and bool(says or unnamed)) or says == "date"
    return _ambiguous(body, column, values, first, fractions, suspect)


def _are_mistyped_costs(body: Body, column: int, first: bool, leading: bool) -> bool:
    """Whether a column without a number was meant as costs. Labels such as 1a or 2nd stand first."""
    kinds = body.kinds[:, column]
    cells = body.grid.strings(body.rows[kinds > NUMBER][:20], column)
    if 2 * (kinds == ALMOST).sum() >= (kinds > NUMBER).sum():
        return not first or len(kinds) == 1 or bool(matches(cells, words.MEASURE).all())
    if not first and matches(cells, _DURATION if leading else f"{_DURATION}|{words.TYPO}").all():
        body.report.assumptions.append(
            f"'{body.names[column]}' was left out, since '{cells[0]}' is not a number. "
            "If it holds costs, write them as plain numbers."
        )
    return False


def _by_name(body: Body, column: int, values: Floats, reason: str, sure: bool) -> str:
    """A label by its name alone is a guess, since ID may be Idaho and NO may be Norway."""
    name = body.names[column]
    evident = (len(values) > 5 and _counts(values)) or 1900 <= values.min() <= values.max() <= 2100
    if not (sure or evident or _are_compact_dates(values) or name.startswith("__index_level_")):
        body.report.assumptions.append(f"'{name}' was taken for a label by its name. If it is a cost, keep it.")
    return reason


def _probabilities(body: Body, column: int, values: Floats) -> str | None:
    if values.min() < 0 or not np.isclose(values.sum(), [1, 100], rtol=0.02).any():
        return None
    name = body.names[column]
    body.report.assumptions.append(f"'{name}' holds probabilities, which are not used: every row counts the same.")
    return "probabilities"


def _ambiguous(body: Body, column: int, values: Floats, first: bool, fractions: bool, suspect: bool) -> str | None:
    """Numbers under a name that doesn't settle it, or one that makes them `suspect`. Either way the guess is named."""
    name, anonymous, whole = body.names[column], len(body.header[column]) <= 1, is_whole(values)
    # The longer a run, the less it can be chance.
    enough = 10 if not first else 3 if anonymous and fractions and values[0] in (0, 1) else 6
    calendar = suspect and not first and 0 <= values.min() <= values.max() <= 31  # a month or a day, after a year
    counting = is_counter(values) and len(values) >= enough
    if whole and (counting or calendar or _are_compact_dates(values)):
        what = "counts the rows" if counting else "looks like dates"
        body.report.assumptions.append(f"'{name}' {what}, so it was taken as their labels. If it is a cost, keep it.")
        return _IDS
    rising = len(values) > 2 and bool((np.diff(values) > 0).all())
    distinct = len(values) > 4 and fractions and len(np.unique(values)) == len(values)
    padded = first and whole and matches(body.grid.strings(body.rows[:100], column), r"^0\d+$").any()
    if suspect or padded or (first and whole and (rising or distinct)):
        body.report.assumptions.append(f"'{name}' was read as a cost. If it is an ID or a date, drop it.")
    return None


def _counts(values: Floats) -> bool:
    """Whether these go up or down in order, or by one and start again, as days and hours do."""
    steps = np.diff(values)
    if not steps.any():
        return False
    in_order = (steps >= 0).all() or (steps <= 0).all()
    beyond_chance = len(steps) > 4 or (len(steps) > 1 and np.allclose(steps, steps[0]))
    return bool((in_order and beyond_chance) or np.mean(steps == 1) > 0.6)


def _are_moments(values: Floats) -> bool:
    """Whether these are a spreadsheet's day numbers or Unix times, in order."""
    steps = np.diff(values)
    in_range = (values.min() > 20_000 and values.max() < 80_000) or values.min() > 5e8
    return bool(in_range and ((steps >= 0).all() or (steps <= 0).all()))


def _are_compact_dates(values: Floats) -> bool:
    if not 19_000_101 <= values.min() <= values.max() <= 21_001_231:
        return False
    return bool(matches(pa.array(values.astype(int)).cast(pa.string()), r"(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$").all())
