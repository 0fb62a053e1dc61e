"""The foot of the sidebar: jobs that other pages began, and whether the work is being saved."""

import streamlit as st

from dashboard.session.tab import Tab
from dashboard.widgets import job, state
from dashboard.widgets.saves import shared_tabs
from dashboard.wording.text import escape

_SECONDS_BETWEEN_REDRAWS = 2.0


def show_other_jobs(tab: Tab) -> None:
    watched = st.session_state[job.WATCHED]
    if names := [name for name, each in tab.jobs.items() if not each.collected and name not in watched]:
        st.fragment(_running, run_every=_SECONDS_BETWEEN_REDRAWS)(names)


def _running(names: list[str]) -> None:
    tab = state.tab()
    tab.deliver()
    for name in names:
        if (running := tab.jobs.get(name)) is None or running.collected:
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center", key=f"elsewhere-{name}"):
            st.caption(f":material/hourglass_top: {escape(running.title)} · {running.seconds:.0f} s")
            st.button("Stop", key=f"stop-{name}", type="tertiary", on_click=running.cancel)


def show_saving(tab: Tab) -> None:
    if tab.identity is None or shared_tabs().saves is None:
        st.caption(":material/save: Autosave is off. Save your work on the Report page.")
    elif not tab.save_failure and not tab.work.is_untouched():
        st.caption(":material/save: Saved on this computer as you go.")
