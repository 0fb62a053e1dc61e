"""The form for limits on each cost and on sums of them."""

import streamlit as st

from dashboard.forms.draft import Draft
from dashboard.forms.supports.box import BOUNDS
from dashboard.forms.supports.form import MARGIN, support_form
from dashboard.forms.tables import ConstraintTable
from dashboard.wording.text import escape, number
from engine import Polytope


def _show_budget(draft: Draft) -> None:
    if draft.entries.get("budget_margin") is not None and (constraints := draft.shown("constraints")):
        words, totals = draft.words, draft.work.data.samples.sum(axis=1)
        budget, worst = constraints[-1], max(totals, key=lambda total: words.sign * total)
        limit = budget["rhs"] / next(iter(budget["terms"].values()))
        figures = [escape(number(total, draft.work.unit)) for total in (limit, worst)]
        st.markdown(f"The {words.limit} on the total is **{figures[0]}**; the {words.worst} so far was {figures[1]}.")


FORM = support_form(
    Polytope(margin=MARGIN, budget_margin=MARGIN),
    "{limit}s, also on the total (polytope)",
    "Each {noun} has a {limit}, and so has the total of all {nouns}: they can't all be at their worst at once. "
    "The margin sets both.",
    ConstraintTable("A row limits or fixes a weighted sum of {nouns}. An empty cell counts as 0."),
    BOUNDS,
    remark=_show_budget,
)
