"""Letting the day begin at another hour, so that a night lies within one row."""

from collections.abc import Collection
from functools import partial

import streamlit as st

from dashboard.session import Work
from dashboard.widgets.reading import Reading, pick_day_start
from dashboard.widgets.upload import files, read_samples_file
from dashboard.wording.text import escape
from engine import InputError
from engine.tables import Options, Report, day_start, start_days_at


def offer_day_start(work: Work, chosen: Collection[str] | None = None, key: str = "day-starts") -> bool:
    """A picker for the hour at which a row begins, if the elements are times of day. Returns whether it was drawn.

    With a decision, it is drawn only if that touches both ends of the day, under a warning.
    """
    elements = work.data.elements
    start = day_start(elements)
    if start is None or (chosen is not None and not {elements[0], elements[-1]} <= set(chosen)):
        return False
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pick_day_start(key, start, partial(_start_days_at, work))
        if chosen is None:
            st.caption("A run cannot pass from the end of a row to its beginning. For a night's work, begin by day.")
        else:
            st.warning(
                f"This uses both ends of the day. {escape(elements[-1])} is paired with the {escape(elements[0])} "
                "before it, not the one after. For one run across them, let the day begin at another hour."
            )
    return True


def _start_days_at(work: Work, clock: str) -> None:
    """The file is read again if it is at hand, which loses no more days than it must."""
    data, file, minute = work.data, files().get("samples"), Options(day_starts=clock).start_minute
    try:
        others = None if data.split.others is None else start_days_at(data.split.others, minute, Report())
        if file and file.reading and not file.reading.error and file.name == data.source:
            options = file.reading.options.changed(day_starts=clock)
            table, report = read_samples_file(file.data, options)
            file.reading = Reading(options, file.reading.rows_typed, table, report, read_with=(options, None))
        else:
            table = data.table.copy(deep=False)
            table.attrs = {} if data.weights is None else {"row_weights": data.weights.tolist()}
            table = start_days_at(table, minute, Report())
    except InputError as error:
        st.toast(escape(error), icon=":material/error:")
        return
    work.use_table(table, data.source)
    if others is not None:
        work.split_rows(others=others[table.columns])
