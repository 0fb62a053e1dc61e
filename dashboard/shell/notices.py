"""What the user must hear on any page: work to carry on with, a save that failed, and the way back from an upload."""

import streamlit as st

from dashboard.session import Work
from dashboard.session.tab import Tab
from dashboard.widgets import saves
from dashboard.wording.changes import what_was_replaced
from dashboard.wording.text import escape


def show_notices(tab: Tab, page: str) -> None:
    if tab.damage:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(escape(tab.damage), icon=":material/warning:")
            st.button("Dismiss", key="dismiss-damage", type="tertiary", on_click=setattr, args=(tab, "damage", ""))
    if tab.save_failure:
        words = f"**Your work is not being saved:** {escape(tab.save_failure)}. Download it on the Report page."
        st.warning(words, icon=":material/warning:")
    if tab.work.is_untouched():
        saves.offer_to_carry_on(tab)
    if tab.work.earlier and page in _pages_that_undo(tab.work):
        work, last = tab.work, tab.work.earlier[-1]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(escape(what_was_replaced(last.data.source, work.data.source, work.set_aside())), width="content")
            st.button("Undo", key="undo", type="tertiary", icon=":material/undo:", on_click=work.undo)


def _pages_that_undo(work: Work) -> tuple[str, ...]:
    """Data, and the page that replaced the user's work: examples come from Home, and saved files from Report."""
    if work.earlier[-1].generation == work.generation:
        return ("samples",)
    return ("samples", "home" if work.data.example else "share")
