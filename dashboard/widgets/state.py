"""What survives a rerun and a change of page.

    work = state.current()          # this tab's inputs and results: see dashboard.session
    study = state.require_study()      # or the page ends here, saying what is missing and where to mend it
    ticked = state.kept(Ticked)     # a page's own dataclass, for what is not worth saving

A plain widget keeps its value between pages with `key=..., persist_state="session"`. One that shows a field of the
work takes `**state.bound(...)`.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from dashboard.session import Work
from dashboard.session.tab import Tab
from dashboard.widgets import pages
from dashboard.wording.text import escape
from engine import InputError, Study

T = TypeVar("T")

TAB = "tailwise"


class UnfinishedError(InputError):
    """The page needs a study, and there is none. The frame then says what is missing."""


def tab() -> Tab:
    """What the server holds for this browser tab."""
    if TAB not in st.session_state:
        st.session_state[TAB] = Tab()
    found: Tab = st.session_state[TAB]
    found.seen = time.monotonic()
    return found


def current() -> Work:
    return tab().work


def kept(kind: type[T], depends: object = None) -> T:
    """This tab's one instance of a class. It starts afresh when `depends` changes or other work is opened."""
    return tab().cached(kind, depends, kind)


def cached(name: str, depends: object, make: Callable[[], T]) -> T:
    """Something slow to make, such as a figure, made again only when `depends` changes."""
    return tab().cached(name, depends, make)


def require_study() -> Study:
    """The present study. If there is none, this page ends here."""
    try:
        return current().study()
    except InputError as error:
        raise UnfinishedError(str(error)) from None


def show_what_is_missing(error: UnfinishedError) -> None:
    """Say why there is no study, and link to the pages that mend it."""
    inputs = current().inputs
    if inputs.problem is None:
        st.info("Your data is in. Now say what is to be decided.", icon=":material/arrow_forward:")
        pages.next_steps(problem="Ask your question")
        return
    st.error(escape(error), icon=":material/error:")
    forced = {"whatif": "Check the forced elements"} if inputs.force_in or inputs.force_out else {}
    pages.next_steps(problem="Check the question", samples="Check the data", support="Check the limits", **forced)


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Arguments for a widget that always shows `value`, and hands the user's change to `on_change` before the rerun.

    st.text_input("Unit", **bound("unit", work.unit, work.set_unit))
    """
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}
