"""Samples as a timestamped series, folded into a row a day and a column for each time of day."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables.detect import words
from engine.tables.detect.body import Body
from engine.tables.detect.decimals import read_numbers
from engine.tables.detect.labels import split_columns
from engine.tables.detect.moments import read_moments
from engine.tables.detect.roles import Role, assign_roles
from engine.tables.formats.cells import DATE, TEXT, Mask, Positions, matches
from engine.tables.formats.grid import check_cells
from engine.tables.layouts.costs import Costs
from engine.tables.layouts.long import COST, gather

_ROLES = [Role("time", sorted(words.DATES)), Role("hour", required=False), COST, Role("series", required=False)]
_HOURS = Role("hour", ("time", "stunde", "uhrzeit", "heure", "he", "時"))


def read_hourly(body: Body) -> Costs:
    columns = body.open_columns()
    found = _find_columns(body, columns)
    body.leave_out("not needed", [column for column in columns if column not in found.values()])
    dates, minutes = read_moments(body, found["time"], found.get("hour"))
    series, series_names = body.grid.coded(body.rows, found["series"]) if "series" in found else (minutes * 0, [""])
    days, day_codes = np.unique(dates, return_inverse=True)
    slots, slot_codes = np.unique(series * 10_000 + minutes, return_inverse=True)
    check_cells(len(days) * len(slots))
    counts = np.zeros((len(days), len(slots)), np.intp)
    np.add.at(counts, (day_codes, slot_codes), 1)
    usual = _usual_slots(counts)
    if len(np.unique(slots[usual] % 10_000)) < 2:
        raise InputError(
            f"'{body.names[found['time']]}' has one time a day, so there are no hours to fold into columns."
        )
    complete = (counts == usual).all(axis=1)
    _report_days(body, days[~complete], counts[~complete], usual, slots % 10_000)
    if not complete.any():
        raise InputError(
            "No day has each of its times just once. If the file holds several series, say which column names them."
        )
    rows = np.full(counts.shape, -1)
    rows[day_codes, slot_codes] = np.arange(len(dates))
    elements = [f"{series_names[slot // 10_000]} {_slot_name(slot % 10_000)}".strip() for slot in slots[usual].tolist()]
    values = read_numbers(body, [found["cost"]])[:, 0]
    index = pd.Index(days[complete].astype(str), name="day")
    return replace(gather(body, found["cost"], values, rows[np.ix_(complete, usual)], index, elements), noun="day")


def _find_columns(body: Body, columns: list[int]) -> dict[str, int]:
    costs, labels = split_columns(body, columns)
    grid, opening = body.grid, body.rows[:50]
    dated = [column for column in columns if (body.kinds[:50, column] == DATE).mean() > 0.5]
    clocks = [column for column in dated if matches(grid.strings(opening, column), r"(?i)^\d\d?(:| ?[ap]m)").all()]
    # People live by the local clock, so prices and traffic follow it.
    stamps = [column for column in dated if column not in clocks] or [
        at for at in labels if words.row_label(body.header[at]) == "date"
    ]
    stamps.sort(key=lambda column: bool({"utc", "gmt"} & set(words.words(body.header[column].replace("(", " ")))))
    hours = clocks or [
        column
        for column in columns
        if column not in stamps and _HOURS.rank(body.header[column]) and column not in dated
    ]
    costs = sorted(
        (column for column in costs if column not in hours[:1]), key=lambda column: not COST.rank(body.header[column])
    )
    texts = [
        at for at in labels if at not in hours and body.kinds[0, at] == TEXT and len(grid.coded(body.rows, at)[1]) > 1
    ]
    if not stamps and hours and "time" not in body.options.columns:
        stamps, hours = hours, []
    timed = (
        bool(stamps)
        and len({stamp.partition(":")[0][-2:] for stamp in grid.names(opening, stamps[0]) if ":" in stamp}) > 1
    )
    candidates = {"time": stamps, "hour": [] if timed else hours, "cost": costs}
    keys = [grid.coded(body.rows, found[0])[0] for role, found in candidates.items() if found and role != "cost"]
    if keys and pd.DataFrame(dict(enumerate(keys))).duplicated().mean() > 0.3:
        candidates["series"] = texts
    for role, found in candidates.items():
        if len(found) > 1 and role not in body.options.columns:
            others = listing(body.names[column] for column in found[1:])
            body.report.assumptions.append(f"'{body.names[found[0]]}' was taken for '{role}', and not {others}.")
    evident = {role: found[0] for role, found in candidates.items() if found}
    # Only the cells can tell a column of hours from one of timestamps, so no header is consulted.
    return assign_roles(body, [], _ROLES, evident)


def _usual_slots(counts: Positions) -> Mask:
    """The set of times that accounts for most rows."""
    patterns = Counter(day.tobytes() for day in counts > 0)
    usual = max(patterns, key=lambda pattern: (patterns[pattern] * sum(pattern), sum(pattern)))
    return np.frombuffer(usual, bool)


def _report_days(
    body: Body, days: np.typing.NDArray[np.datetime64], counts: Positions, usual: Mask, minutes: Positions
) -> None:
    for day, count in zip(pd.DatetimeIndex(days), counts, strict=True):
        odd = minutes[count != usual]
        # Clocks change by one hour, on a weekend night in spring or autumn.
        at_night = np.ptp(odd) < 60 and (odd.max() < 240 or odd.min() >= 23 * 60)
        clock_change = at_night and day.day_of_week == 6 and day.month in (3, 4, 9, 10, 11)
        reason = (
            "clock change" if clock_change else "incomplete" if (count <= usual).all() else "extra or repeated times"
        )
        body.report.leave_out("day", reason, [str(day.date())])


def _slot_name(minute: int) -> str:
    return f"h{minute // 60:02}" + (f":{minute % 60:02}" if minute % 60 else "")
