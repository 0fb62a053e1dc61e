"""The work that was saved as the user went: carrying on with it, where it is kept, and deleting it."""

import functools

import streamlit as st

from dashboard.session.autosave import Save, Saves, autosave_folder
from dashboard.session.tab import Tab
from dashboard.session.tabs import Tabs
from dashboard.widgets import state
from dashboard.wording.text import escape


@functools.cache
def shared_tabs() -> Tabs:
    """The server's one register of tabs."""
    folder = autosave_folder(st.get_option("server.address"))
    tabs = Tabs(None if folder is None else Saves(folder))
    tabs.start_keeping()
    return tabs


def offer_to_carry_on(tab: Tab) -> None:
    if others := shared_tabs().others(tab):
        with st.container(horizontal=True, vertical_alignment="center", border=True, key="carry-on"):
            st.markdown(f"Your earlier work is here: {_in_words(others[0])}.", width="stretch")
            st.button("Carry on", type="primary", icon=":material/resume:", on_click=_carry_on, args=(others[0],))
            if others[1:]:
                with st.popover("Older work", type="tertiary"):
                    _list(others[1:], "older")


def show_saves(tab: Tab) -> None:
    tabs = shared_tabs()
    if tabs.saves is None or tab.identity is None:
        why = "this browser keeps no data for the site" if tabs.saves else "the server was started so, or is shared"
        st.markdown(f"Autosave is off, because {why}. Download the workspace to keep your work.")
        return
    st.markdown("Your work is saved on this computer as you go, and only this browser can open it. It is kept in:")
    st.code(str(tabs.saves.folder(tab.identity.browser)), language=None, wrap_lines=True)
    with st.popover("Delete my saved work", icon=":material/delete:"):
        st.markdown("This deletes all that this browser has saved. Work that is open is saved again once it changes.")
        deleted = st.button("Delete it all", type="primary")
    if deleted:
        tabs.delete_saves(tab)
        st.success("Your saved work is deleted.", icon=":material/check:")
    _list(tabs.others(tab), "saved")


def _list(saves: list[Save], key: str) -> None:
    for save in saves:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Carry on", key=f"{key}-{save.identity.tab}", on_click=_carry_on, args=(save,))
            st.markdown(_in_words(save))


def _carry_on(save: Save) -> None:
    st.session_state[state.TAB] = shared_tabs().carry_on(state.tab(), save)


def _in_words(save: Save) -> str:
    return f"**{escape(save.source)}**, saved {escape(f'{save.time:%Y-%m-%d %H:%M}')}"
