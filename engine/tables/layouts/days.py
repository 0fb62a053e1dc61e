"""Rows as days: putting them in order, and letting them begin at another hour."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables.detect.dates import clock_minute, row_dates
from engine.tables.detect.doubts import BACKWARDS, UNSORTED
from engine.tables.detect.moments import DAY
from engine.tables.formats.cells import Positions
from engine.tables.report import Report

_SLOT = re.compile(
    r"(?:(?P<series>.*?) )??(?P<word>h|he|hr|hour|stunde|heure|hora)?[ _]?(?P<number>\d\d?)"
    r"(?P<clock>:\d\d(?::00)?(?: ?[ap]m)?| ?[ap]m)?(?: ?[-–] ?\d\d?(?::\d\d)?)?h?",
    re.IGNORECASE,
)


def oldest_first(frame: pd.DataFrame, report: Report, day_first: bool | None = None) -> pd.DataFrame:
    """Samples labelled by their dates and sorted by them, with a note if that moved a row. Undated ones stay."""
    labels = frame.index if report.dates is None else report.dates
    dates = row_dates(labels, day_first)
    if dates is None:
        return frame
    # Rows of one date keep their order in time, which in a file that runs backwards is from the bottom up.
    order = np.arange(len(frame))[:: -1 if dates[0] > dates[-1] else 1]
    order = order[np.argsort(dates.to_numpy()[order], kind="stable")]
    if (np.diff(order) < 0).any():
        report.notes.append("The rows were sorted by date, oldest first.")
        for told in (report.assumptions, report.notes):
            told[:] = [line for line in told if not line.startswith((BACKWARDS, UNSORTED))]
    if day_first is not None:
        labels = dates.astype(str).rename(labels.name)
    return _with_rows(frame, frame.to_numpy()[order], labels[order], frame.columns, order)


def _slot_beginnings(elements: Sequence[str]) -> tuple[Positions, Positions] | None:
    """If the elements are times of day, each one's series and the minute at which it begins."""
    slots = []
    for name in elements:
        if not (slot := _SLOT.fullmatch(name)):
            return None
        slots.append(slot)
    numbers = np.array([int(slot["number"]) for slot in slots], np.intp)
    series = pd.factorize(np.array([slot["series"] or "" for slot in slots], object))[0]
    count = len(np.unique(numbers))
    if not all(slot["word"] or slot["clock"] for slot in slots):
        # Bare numbers may be anything, unless they fill a day.
        if (
            count not in (24, 48, 96)
            or numbers.min() > 1
            or np.ptp(numbers) >= count
            or any(slot["series"] for slot in slots)
        ):
            return None
        return series, (numbers - numbers.min()) * (DAY // count)
    minutes = np.array([clock_minute(slot["number"] + (slot["clock"] or ":00")) for slot in slots], np.intp)
    if len(minutes) < 2 or minutes.min() < 0:
        return None
    return series, minutes - (minutes.min() if minutes.max() == DAY and minutes.min() <= 60 else 0)


def day_start(elements: Sequence[str]) -> int | None:
    """If the elements are times of day, the minute at which a row begins: 0, unless they run on past midnight."""
    if (slots := _slot_beginnings(elements)) is None:
        return None
    begins = slots[1][slots[0] == 0]
    return int(begins[0]) if (np.diff(begins) < 0).sum() == 1 and begins[-1] < begins[0] else 0


def start_days_at(frame: pd.DataFrame, minute: int, report: Report, day_first: bool | None = None) -> pd.DataFrame:
    """A table with a row a day, in which each row runs from this minute on into the next day."""
    if (slots := _slot_beginnings(list(frame.columns))) is None:
        raise InputError(
            f"To let the day start at another time, the elements must be times of day, not {listing(frame.columns, 3)}."
        )
    earlier = day_start(list(frame.columns)) or 0
    if minute == earlier:
        return frame
    series, begins, cut = slots[0], (slots[1] - earlier) % DAY, (minute - earlier) % DAY
    labels = frame.index if report.dates is None else report.dates
    dates = row_dates(labels, day_first)
    if dates is None:
        report.doubt("The rows have no dates, so each was taken to be the day after the one above it.")
    days = pd.RangeIndex(len(frame)) if dates is None else pd.Index(dates.to_numpy("datetime64[D]").astype(np.intp))
    if days.has_duplicates:
        raise InputError(f"'{labels[days.duplicated()][0]}' has more than one row, so it has no one next morning.")
    following = days.get_indexer(days + 1)
    rows = np.flatnonzero(following >= 0)
    if not len(rows):
        raise InputError("No row is followed by the next day, so no day can start at another time.")
    report.leave_out("day", "the next day is missing", labels[following < 0].astype(str).tolist())
    values = np.where(begins >= cut, frame.to_numpy()[rows], frame.to_numpy()[following[rows]])
    order = np.lexsort(((begins - cut) % DAY, series))
    rows = rows if minute > earlier else following[rows]
    report.dates = None if report.dates is None else report.dates[rows]
    index = pd.RangeIndex(len(rows)) if isinstance(frame.index, pd.RangeIndex) else frame.index[rows]
    return _with_rows(frame, values[:, order], index, frame.columns[order], rows)


def _with_rows(
    frame: pd.DataFrame, values: np.ndarray, index: pd.Index, columns: pd.Index, rows: Positions
) -> pd.DataFrame:
    """A new table, whose rows have the weights that these `rows` of the frame had."""
    changed = pd.DataFrame(values, index, columns, copy=False)
    changed.attrs = dict(frame.attrs)
    if "row_weights" in frame.attrs:
        changed.attrs["row_weights"] = np.array(frame.attrs["row_weights"])[rows].tolist()
    return changed
