"""A decision on the page: in words, as a picture, and as a file."""

from collections.abc import Sequence

import streamlit as st

from dashboard.charts.network import Coordinates
from dashboard.widgets.chart import show_chart
from dashboard.wording.decisions import decision
from dashboard.wording.text import escape
from engine import Study
from engine.tables import to_csv


def show_decision(
    study: Study,
    chosen: Sequence[str],
    key: str,
    *,
    method: str = "exact",
    unit: str = "",
    coordinates: Coordinates | None = None,
    picture: bool = True,
) -> None:
    """Show a feasible decision of `study`. `key` is unique on the page."""
    told = decision(study, chosen, method, unit, coordinates)
    st.markdown(f"**{escape(told.words())}**")
    st.download_button(
        "Download the decision (CSV)",
        lambda: to_csv(told.table()),
        "decision.csv",
        "text/csv",
        key=f"save-decision-{key}",
        on_click="ignore",
        icon=":material/download:",
    )
    if picture:
        show_chart(told.picture(), f"{key}-picture")
