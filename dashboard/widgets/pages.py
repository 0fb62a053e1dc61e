"""The table of pages. Each is a module of `dashboard.views` with a function `show()`.

A page begins with `header` and ends with `next_steps`. Where its entry says so, the settings are drawn beside it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st
from streamlit.navigation.page import StreamlitPage


@dataclass(frozen=True)
class Entry:
    title: str
    icon: str
    settings: bool = True


PAGES = {
    "home": Entry("Home", "home"),
    "samples": Entry("Samples", "table_view", settings=False),
    "problem": Entry("Problem", "checklist", settings=False),
    "support": Entry("Support", "crop_free"),
    "solve": Entry("Solve", "play_circle"),
    "compare": Entry("Compare", "stacked_line_chart"),
    "explain": Entry("Explain", "troubleshoot"),
    "validate": Entry("Validate", "fact_check"),
    "whatif": Entry("What if", "push_pin"),
    "experiments": Entry("Experiments", "science", settings=False),
    "share": Entry("Share", "ios_share", settings=False),
    "guide": Entry("Guide", "menu_book", settings=False),
}


def page(name: str, show: Callable[[], None] = lambda: None) -> StreamlitPage:
    """A page as Streamlit takes it. Only the navigation needs `show`: a link goes by the address."""
    return st.Page(show, title=PAGES[name].title, url_path=name, default=name == "home")


def header(title: str, purpose: str) -> None:
    """Begin a page: its title, and a line of Markdown on what it is for."""
    with st.container(gap=None):
        st.title(title, anchor=False)
        st.markdown(purpose)


def link(name: str, label: str | None = None) -> None:
    """A link to a page that keeps the session. A Markdown link would open a new one."""
    st.page_link(page(name), label=label, icon=f":material/{PAGES[name].icon}:")


def next_steps(**labels: str) -> None:
    """End a page with links to what comes next: `next_steps(solve="Find the best decision")`."""
    st.space("small")
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown("**Next**", width="content")
        for name, label in labels.items():
            link(name, label)
