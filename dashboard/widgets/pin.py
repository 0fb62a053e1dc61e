"""Pinning a run under a name, from any page that shows one."""

import numpy as np
import streamlit as st

from dashboard import state
from dashboard.pins import LONGEST_NAME, Pin, options_of, unused_name, with_pin
from dashboard.session import Session
from dashboard.text import escape
from engine import InputError, Result, Study


def pin_button(study: Study, result: Result, key: str) -> None:
    """A name and a button that pins `result`, which came from `study`. `key` is unique on the page."""
    session = state.current()
    suggested = unused_name(session.pins)
    with st.form(f"pin-{key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        field = f"pin-name-{key}-{len(session.pins)}"
        name = st.text_input("Name this run", placeholder=suggested, max_chars=LONGEST_NAME, key=field, width=260)
        clicked = st.form_submit_button("Pin this run", icon=":material/push_pin:")
    if clicked:
        try:
            session.pins = with_pin(session.pins, _pinned(session, " ".join(name.split()) or suggested, study, result))
        except InputError as error:
            st.error(escape(error), icon=":material/error:")
        else:
            st.rerun()
    if names := [pin.name for pin in session.pins if pin.result is result]:
        st.caption(f":material/check: Pinned as **{escape(names[-1])}**. The What if page compares pinned runs.")


def _pinned(session: Session, name: str, study: Study, result: Result) -> Pin:
    present = session.samples is not None and np.array_equal(session.samples.to_numpy(), study.costs)
    source = session.source if present else "Earlier samples"
    # A sweep's results share one study, and each has a radius of its own.
    return Pin(name, study.replace(radius=result.radius), result, source, session.unit, options_of(session, result))
