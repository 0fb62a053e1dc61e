"""Reading a column of timestamps as days and minutes of the day, by the clock as it is written."""

import re
import warnings

import numpy as np
import pandas as pd

from engine.checks.errors import InputError
from engine.tables.detect.body import Body
from engine.tables.formats.cells import NUMBER, Positions

_CLOCK = re.compile(
    r"(?:^|[\sT,]+)(\d\d?)(?::(\d\d)(?::\d\d(?:[.,]\d+)?)?\s*([ap]m)?|\s*([ap]m))(?![a-y\d]).*", re.IGNORECASE
)
_HOUR = re.compile(r"(?:h|he|hour)?\s*(\d\d?)(?:\.0*)?(?:\s*h|\s*-\s*\d\d?)?", re.IGNORECASE)
_COMPACT = re.compile(r"((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)[T _]?([0-2]\d)(?:([0-5]\d)(?:00)?)?(?:Z|[-+]\d{4})?")
_NO_COLON = re.compile(r"(\d+[-/.]\d+[-/.]\d+)[T _]+(\d\d?)(?:[.h](\d\d)(?:\.\d\d)?|h)?Z?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d\d(?:\d\d)?)")


def read_moments(
    body: Body, column: int, hour_column: int | None
) -> tuple[np.typing.NDArray[np.datetime64], Positions]:
    """Each row's day and minute. The time of day stands in the timestamp, or in a column of its own."""
    codes, stamps = _stamps(body, column)
    day_codes, days = pd.factorize(np.array([_CLOCK.sub("", stamp) for stamp in stamps], object))
    dates = _dates(body, days.tolist())[day_codes][codes]
    if hour_column is None:
        minutes = np.array([_minute(stamp, default=0) for stamp in stamps])[codes]
    else:
        hour_codes, hours = body.grid.coded(body.rows, hour_column)
        minutes = np.array([_minute(hour, default=-1) for hour in hours])[hour_codes]
    for bad, where, what in ((np.isnat(dates), column, "date"), (minutes < 0, hour_column, "time of day")):
        if bad.any():
            at, where = int(bad.argmax()), column if where is None else where
            raise InputError(
                f"'{body.grid.cell(body.rows[at], where)[:40]}' in {body.place(at, where)} is not a {what}."
            )
    return dates, minutes


def _stamps(body: Body, column: int) -> tuple[Positions, list[str]]:
    codes, stamps = body.grid.coded(body.rows, column)
    if (body.kinds[:, column] == NUMBER).all() and not all(map(_COMPACT.fullmatch, stamps)):
        values = body.grid.either(body.rows, column)
        for low, high, origin, seconds in (
            (2e4, 8e4, "1899-12-30", 86400),
            (5e8, 4e9, "1970-01-01", 1),
            (5e11, 4e12, "1970-01-01", 1e-3),
        ):
            if low < values.min() and values.max() < high:
                moments = np.datetime64(origin) + np.round(values * seconds / 60).astype("timedelta64[m]")
                body.report.assumptions.append(
                    f"The numbers in '{body.names[column]}' were read as times; the first is {moments[0]}."
                )
                return np.arange(len(values)), moments.astype(str).tolist()
    return codes, [_with_colon(stamp) for stamp in stamps]


def _with_colon(stamp: str) -> str:
    """202601121300, 2026-01-12 13 and 12.01.2026 13.00 with their time as 13:00."""
    parts = _COMPACT.fullmatch(stamp) or _NO_COLON.fullmatch(stamp)
    return f"{parts[1]} {parts[2]}:{parts[3] or '00'}" if parts else stamp


def _minute(text: str, default: int) -> int:
    if clock := _CLOCK.search(text):
        hour, minute, half = int(clock[1]), int(clock[2] or 0), (clock[3] or clock[4] or "").lower()
        hour = hour % 12 + 12 * (half == "pm") if half else hour
        return 60 * hour + minute if hour <= 24 and minute < 60 else -1
    whole = _HOUR.fullmatch(text)
    return 60 * int(whole[1]) if whole and int(whole[1]) <= 25 else default


def _dates(body: Body, days: list[str]) -> np.typing.NDArray[np.datetime64]:
    """One order of day and month serves the whole column."""
    parts = [_YEAR_LAST.fullmatch(day) for day in days]
    day_first = _day_first(body, [part for part in parts if part])

    def year_first(part: re.Match[str]) -> str:
        day, month = (part[1], part[3]) if day_first else (part[3], part[1])
        return f"{part[4] if len(part[4]) == 4 else '20' + part[4]}-{month}-{day}"

    plain = pd.Series(
        [
            year_first(part) if part else re.sub("[年月]", "-", day).rstrip("日")
            for day, part in zip(days, parts, strict=True)
        ]
    )
    dates = pd.to_datetime(plain.str.replace(r"[/.]", "-", regex=True), format="%Y-%m-%d", errors="coerce")
    worded = plain.str.fullmatch(r"\d{8}|[\w ,.-]*[A-Za-z]{3}[\w ,.-]*\d\d")
    with warnings.catch_warnings(action="ignore"):
        others = pd.to_datetime(plain.where(worded), format="mixed", errors="coerce", utc=True).dt.tz_localize(None)
    return np.where(worded, others.to_numpy("datetime64[D]"), dates.to_numpy("datetime64[D]"))


def _day_first(body: Body, parts: list[re.Match[str]]) -> bool:
    if body.options.day_first is not None:
        return body.options.day_first
    if any(int(part[3]) > 12 for part in parts):
        return False
    if parts and parts[0][2] != "." and all(int(part[1]) <= 12 for part in parts):
        # Days change more often than months.
        day_first = len({part[1] for part in parts}) >= len({part[3] for part in parts})
        order = "day, month, year" if day_first else "month, day, year"
        body.report.assumptions.append(
            f"Dates like '{parts[0][0]}' were read as {order}. If that is wrong, change the order."
        )
        return day_first
    return True
