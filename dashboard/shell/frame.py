"""What surrounds every page: the navigation, the settings, and the last line of defence against a traceback."""

import importlib
import logging
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.shell import sidebar
from dashboard.widgets import pages, settings, state
from dashboard.wording.text import escape
from engine import InputError, SolverError

_ICON = str(Path(__file__).with_name("icon.svg"))
# Streamlit's own side margins leave two charts cramped on a laptop. On a narrow window it folds the pages and the
# settings behind an unnamed arrow.
_STYLE = """<style>
[data-testid=stMainBlockContainer] { padding-inline: clamp(1rem, 3vw, 3rem); max-width: 100rem }
@media (max-width: 767px) {
  [data-testid=stExpandSidebarButton] { width: auto; padding-right: 0.5rem }
  [data-testid=stExpandSidebarButton]::after { content: "Pages and settings"; white-space: nowrap }
}
</style>"""


def _show_view(name: str) -> None:
    importlib.import_module(f"dashboard.views.{name}").show()


def show() -> None:
    st.set_page_config(page_icon=_ICON, layout="wide", initial_sidebar_state="auto")
    page = st.navigation([pages.page(name, partial(_show_view, name)) for name in pages.PAGES], position="top")
    st.set_page_config(page_title=f"{page.title} · Tailwise")
    st.logo(_ICON)
    st.html(_STYLE)
    try:
        for each in list(state.tab().jobs.values()):
            each.deliver()
        st.session_state[settings.SHOWN] = False
        if pages.PAGES[page.url_path or "home"].settings:
            with st.sidebar:
                settings.show_settings()
        page.run()
        if not st.session_state[settings.SHOWN]:
            with st.sidebar:  # After the page, which may have changed the study.
                sidebar.show_progress_so_far()
    except (InputError, SolverError) as error:
        st.error(escape(error), icon=":material/error:")
    except Exception:
        logging.getLogger("tailwise").exception("The %s page failed", page.title)
        st.error(
            "This page met a fault in Tailwise. Your inputs are kept, and the terminal has the details.",
            icon=":material/bug_report:",
        )
