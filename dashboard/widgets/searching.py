"""A solve that is still running: the best decision so far, and its gap as it closes."""

import streamlit as st

from dashboard.jobs.solves import Search
from dashboard.widgets import state
from dashboard.widgets.results import show_picture_of
from dashboard.wording import summary
from dashboard.wording.decisions import decision
from dashboard.wording.text import escape
from engine import Study


def show_search(study: Study, search: Search | None, key: str) -> None:
    """The gap is a bar and not a chart, since Streamlit builds a chart anew whenever its data changes."""
    if search is None or search.progress.chosen is None:
        return
    chosen = search.progress.chosen
    words = state.cached("words-so-far", (study, chosen), decision(study, chosen).words)
    left, right = st.columns([2, 3], gap="medium")
    left.markdown(f"**Best so far.** {escape(words)}")
    with right.container(key="closing-gap"):
        st.progress(search.closed, escape(summary.gap_so_far(search.gap)))
        st.caption("Cancel keeps this decision, and gives its figures.")
    show_picture_of(study, chosen, search.method, key)
