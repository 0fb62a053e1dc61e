"""What survives a rerun and a change of page.

    session = state.current()          # this tab's inputs and results: see dashboard.session
    study = state.require_study()      # or the page ends here, saying what is missing and where to mend it

A plain widget keeps its value between pages with `key=..., persist_state="session"`. One that shows a field of the
session takes `**state.bound(...)`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from dashboard import pages
from dashboard.session import Session
from dashboard.text import escape
from engine import InputError, Study
from engine.analysis.examples import EXAMPLES

T = TypeVar("T")


def current() -> Session:
    """This browser tab's session. A new one starts on the first example."""
    if "tailwise" not in st.session_state:
        fresh = Session()
        fresh.load_example(next(iter(EXAMPLES)))
        st.session_state["tailwise"] = fresh
    session: Session = st.session_state["tailwise"]
    return session


def require_study() -> Study:
    """The present study. If there is none, say why, link to the pages that mend it, and end this page."""
    session = current()
    try:
        return session.study()
    except InputError as error:
        if session.problem is None:
            st.info("Your samples are in. Now say what is to be decided.", icon=":material/arrow_forward:")
            pages.link("problem", "Describe the problem")
        else:
            st.error(escape(error), icon=":material/error:")
            with st.container(horizontal=True):
                for page in ("samples", "problem", "support"):
                    pages.link(page, f"Check the {page}")
                if session.force_in or session.force_out:
                    pages.link("whatif", "Check the forced elements")
        st.stop()


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Arguments for a widget that always shows `value`, and hands the user's change to `on_change` before the rerun.

    st.text_input("Unit", **bound("unit", session.unit, lambda unit: setattr(session, "unit", unit)))
    """
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}
