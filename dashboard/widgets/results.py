"""Results on the page: the decision with its headline figures, methods side by side, and a look inside each."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.charts.methods import convergence, owa_weights
from dashboard.charts.theme import method_title
from dashboard.session import Stamped
from dashboard.widgets import state
from dashboard.widgets.chart import show_chart
from dashboard.widgets.decision import show_decision
from dashboard.wording import summary
from dashboard.wording.changes import inputs_in_words
from dashboard.wording.decisions import decision
from dashboard.wording.text import escape, number, percent
from engine import Result, Study
from engine.tables import to_csv

_HALF_WIDTH_HEIGHT = 400
_SAVED = ("method", "status", "radius", "worst_case_cvar", "empirical_cvar", "mean", "lower_bound", "gap", "seconds")


def mark_if_stale(computed: Stamped[Any], remedy: str) -> None:
    """Warn that inputs have changed since something was computed, and name them."""
    if changes := inputs_in_words(state.current().changes_since(computed)):
        st.warning(f"**Stale.** Changed since this ran: {changes}. {remedy}", icon=":material/history:")


def show_headline(study: Study, result: Result) -> None:
    """The three costs of a decision, and what is proven about it."""
    unit, tail = escape(state.current().unit), percent(study.alpha)
    costs = {
        "Worst-case CVaR": (
            result.worst_case_cvar,
            "Bad days, at worst",
            f"The average cost of the worst {tail} of outcomes, if the future differs from your samples in the most "
            f"harmful way that the radius {number(result.radius)} allows.",
        ),
        "Sample CVaR": (result.empirical_cvar, "Bad days, as seen", f"The average of the worst {tail} of your rows."),
        "Mean": (result.mean, "All days", "The average cost over all your rows."),
    }
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, gap="medium"):
            for term, (value, words, meaning) in costs.items():
                shown = f"{number(value)} :small[{unit}]" if unit else number(value)
                st.metric(words, shown, delta_description=term, help=meaning, width="content")
        proof = escape(summary.what_is_proven(result))
        if result.status == "solved":
            st.caption(proof)
        else:
            st.warning(proof, icon=":material/timer:")


def show_result(study: Study, result: Result, key: str) -> None:
    """The decision in words, with its figures beside it."""
    left, right = st.columns(2, gap="medium")
    with left:
        show_decision(study, result.chosen, key, method=result.method, unit=state.current().unit, picture=False)
    with right:
        show_headline(study, result)


def show_picture(study: Study, result: Result, key: str, *, half_width: bool = False) -> None:
    work = state.current()
    figure = decision(study, result.chosen, result.method, work.unit, work.coordinates).picture()
    if half_width:
        figure.update_layout(height=min(figure.layout.height, _HALF_WIDTH_HEIGHT))
    show_chart(figure, f"{key}-picture")


def show_side_by_side(results: Sequence[Result]) -> None:
    unit = state.current().unit
    rows = [
        {"Method": method_title(result.method), "Decision": letter, **summary.figures(result)}
        for result, letter in zip(results, summary.letters(results), strict=True)
    ]
    with st.container(key="side-by-side"):
        st.table(pd.DataFrame(rows).map(escape), hide_index=True, border="horizontal")
    with st.container(horizontal=True):
        st.caption(
            f"{f'Costs are in {escape(unit)}. ' if unit else ''}The same letter means the same decision. Each method "
            "proves its own lower bound, which no decision's worst-case CVaR is below, and its gap is the distance to "
            "that. A method that solves another problem leaves a gap even where its decision is the best.",
            width=720,
        )
        st.download_button(
            "Download the table (CSV)",
            lambda: to_csv(pd.DataFrame([{name: getattr(each, name) for name in _SAVED} for each in results])),
            "results.csv",
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def show_inside(result: Result) -> None:
    """What a method has to say beyond the common figures."""
    own = summary.own_figures(result)
    if result.gap is not None:
        own["Gap proven by this run"] = summary.gap_in_percent(result.gap)
    st.table(
        pd.DataFrame(own.items()).map(escape), hide_index=True, hide_header=True, border="horizontal", width="content"
    )
    if result.details.get("owa_weights"):
        show_chart(owa_weights(result), f"owa-weights-{result.method}")
    if result.details.get("rounds"):
        show_chart(convergence(result, unit=state.current().unit), f"convergence-{result.method}")
    if sizes := result.details.get("sizes"):
        st.caption("The best objective for each number of chosen elements.")
        st.dataframe(pd.DataFrame(sizes).rename(columns=str.capitalize), hide_index=True, width=320)
