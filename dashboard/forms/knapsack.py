"""The form for covering a demand."""

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.table import element_table
from dashboard.wording.text import number
from engine.problems import Knapsack
from engine.tables import read_weights


def _draw(draft: Draft) -> None:
    st.number_input("Demand to cover", value=None, step=1.0, format="%.12g", width=280, **draft.bound("demand"))
    element_table(draft, "weights", {"weight": float}, read_weights, lambda weights: {"weight": weights})
    if total := sum(draft.entries.get("weight", {}).get(element) or 0 for element in draft.elements):
        st.caption(f"All elements together weigh {number(total, digits=8)}.")


FORM = Form(
    Knapsack.kind,
    "Cover a demand",
    "**Knapsack.** Each element has a weight, such as a supplier's capacity. Those chosen must reach the demand.",
    _draw,
    lambda draft: Knapsack(draft.column("weight"), draft.need("demand", "Give the demand to cover.")),
    lambda problem: {"weight": dict(problem.weights), "demand": problem.demand},
)
