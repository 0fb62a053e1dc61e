"""The form for choosing a number of elements."""

import streamlit as st

from dashboard.forms.draft import Draft, Form
from engine.problems import Selection


def _draw(draft: Draft) -> None:
    placeholder = f"1 to {len(draft.elements):,}"
    st.number_input("How many to choose", 0, value=None, placeholder=placeholder, width=280, **draft.bound("count"))


FORM = Form(
    Selection.kind,
    "Choose a number",
    "**Selection.** Choose exactly so many elements: the 8 hours in which to charge, or 3 suppliers.",
    _draw,
    lambda draft: Selection(draft.need("count", "Say how many elements to choose.")),
    lambda problem: {"count": problem.count},
)
