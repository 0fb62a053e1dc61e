"""The form for a route between two nodes."""

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.network import edit_links, link_columns, nodes, show_network
from engine.problems import ShortestPath


def _draw(draft: Draft) -> None:
    ends = st.container(horizontal=True, vertical_alignment="bottom")
    edit_links(draft)
    known = nodes(draft)
    with ends:
        for end, label in (("source", "Start at"), ("target", "End at")):
            # A node stays on offer while the arcs are being edited, so that the choice isn't lost.
            choices = known if draft.entries.get(end) in (None, *known) else [draft.entries[end], *known]
            st.selectbox(label, choices, index=None, required=True, placeholder="a node", width=280, **draft.bound(end))
        st.toggle("Arcs are one-way", help="If not, each can be travelled both ways.", **draft.bound("directed", True))
    problem = draft.problem
    show_network(draft, (problem.source, problem.target) if isinstance(problem, ShortestPath) else None)


def _build(draft: Draft) -> ShortestPath:
    arcs, prompt = draft.pairs("from", "to"), "Choose where the route starts and ends."
    return ShortestPath(
        arcs, draft.need("source", prompt), draft.need("target", prompt), draft.entries.get("directed", True)
    )


FORM = Form(
    ShortestPath.kind,
    "Find a route",
    "**Shortest path.** Each element is an arc between two nodes. The chosen ones lead from a start to an end.",
    _draw,
    _build,
    lambda problem: (
        link_columns(problem.arcs) | {name: getattr(problem, name) for name in ("source", "target", "directed")}
    ),
)
