"""The sidebar of a page that has no use for the settings."""

import streamlit as st

from dashboard.widgets import pages, state
from dashboard.widgets.brief import show_brief


def show_progress_so_far() -> None:
    """In place of the settings, where a page has no use for them: the steps to a decision, ticked off."""
    work = state.current()
    show_brief(work)
    steps = {
        "samples": ("Samples", True),
        "problem": ("Problem", work.inputs.problem is not None),
        "solve": ("Solve", bool(work.fresh_results())),
        "compare": ("Compare", any(not work.is_stale(sweep) for sweep in work.sweeps.values())),
        "validate": ("Validate", work.fresh(work.validation) is not None),
    }
    st.caption("Steps so far")
    with st.container(gap="xxsmall"):
        for name, (label, done) in steps.items():
            icon = ":material/check_circle:" if done else ":material/radio_button_unchecked:"
            st.page_link(pages.page(name), label=label, icon=icon)
