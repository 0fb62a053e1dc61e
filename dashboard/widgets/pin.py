"""Pinning a run under a name, from any page that shows one."""

import streamlit as st

from dashboard.reports.pins import unused_name
from dashboard.reports.trust import is_on_present_rows, tightened
from dashboard.session import Work
from dashboard.session.outcomes import LONGEST_NAME, Pin
from dashboard.widgets import state
from dashboard.wording.text import escape
from engine import InputError, Result, Study


def pin_button(study: Study, result: Result, key: str) -> None:
    """A name and a button that pins `result`, which came from `study`. `key` is unique on the page."""
    work = state.current()
    suggested = unused_name(work.pins)
    with st.form(f"pin-{key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        field = f"pin-name-{key}-{len(work.pins)}"
        name = st.text_input("Name this run", placeholder=suggested, max_chars=LONGEST_NAME, key=field, width=260)
        clicked = st.form_submit_button("Pin this run", icon=":material/push_pin:")
    if clicked:
        try:
            work.pin(_pinned(work, " ".join(name.split()) or suggested, study, result))
        except InputError as error:
            st.error(escape(error), icon=":material/error:")
        else:
            st.rerun()
    if names := [pin.name for pin in work.pins if pin.result.worst_case is result.worst_case]:
        st.caption(f":material/check: Pinned as **{escape(names[-1])}**. The What if page compares pinned runs.")


def _pinned(work: Work, name: str, study: Study, result: Result) -> Pin:
    source = work.data.source if is_on_present_rows(work, study) else "Earlier samples"
    # A sweep's results share one study, and each has a radius of its own.
    study = study.replace(radius=result.radius)
    return Pin(name, study, tightened(work, result), source, work.unit, work.options_of(result))
