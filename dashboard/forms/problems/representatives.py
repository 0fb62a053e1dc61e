"""The form for choosing one element of each group."""

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.entries import NAMES, as_columns
from dashboard.forms.tables import ElementTable
from dashboard.widgets import state
from dashboard.wording.text import count, escape
from engine.checks.names import listing
from engine.problems import Representatives
from engine.tables import groups_in_names, pairs_in_names, read_groups

_GROUPS = ElementTable(
    "groups", "Type or paste each element's group.", {"group": str}, read_groups, lambda groups: {"group": groups}
)


def _draw(draft: Draft) -> None:
    groups = draft.filled("group")
    parts = state.cached(
        "name-parts", draft.elements, lambda: as_columns(pairs_in_names(draft.elements), "first", "last")
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if names := dict.fromkeys(groups.values()):
            source = ", taken from the elements' names" if draft.is_proposed("group") else ""
            st.markdown(f"{count(len(names), 'group')}{source}: {escape(listing(names))}.", width="content")
        for part, others in parts.items():
            if others != groups:
                st.button(f"Group by the {part} part of the names", on_click=draft.enter, kwargs={"group": others})
    _GROUPS.draw(draft)


FORM = Form(
    Representatives.kind,
    "One of each group",
    "The elements fall into groups, and one of each is chosen: a supplier for each part.",
    {"group": NAMES},
    _draw,
    lambda draft: Representatives(draft.column("group")),
    lambda problem: {"group": dict(problem.groups)},
    lambda elements: {"group": groups} if (groups := groups_in_names(elements)) else {},
)
