"""The form for a route between two nodes."""

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.problems.network import LINK_SHAPES, link_columns, links_and_nodes, propose_links, show_network
from dashboard.widgets.picker import pick_one
from engine.problems import ShortestPath

_ANY_ROUTE = ShortestPath({"arc": ("start", "end")}, "start", "end")


def _draw(draft: Draft) -> None:
    _, nodes = links_and_nodes(draft)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for end, label in (("source", "Start at"), ("target", "End at")):
            pick_one(label, nodes, draft.bound(end), noun="a node")
        st.toggle("Arcs are one-way", help="If not, each can be travelled both ways.", **draft.bound("directed", True))
    problem = draft.work.inputs.problem
    show_network(draft, (problem.source, problem.target) if isinstance(problem, ShortestPath) else None)


def _build(draft: Draft) -> ShortestPath:
    _ANY_ROUTE.check_goal(draft.words.sign)  # Before the user has filled anything in.
    arcs, prompt = draft.pairs("from", "to"), "Choose where the route starts and ends."
    directed = draft.entries.get("directed") is not False
    return ShortestPath(arcs, draft.need("source", prompt), draft.need("target", prompt), directed)


FORM = Form(
    ShortestPath.kind,
    "Find a route",
    "Each element is an arc between two nodes, like a road. The chosen ones lead from a start to an end.",
    LINK_SHAPES | {"source": str, "target": str, "directed": bool},
    _draw,
    _build,
    lambda problem: (
        link_columns(problem.arcs) | {name: getattr(problem, name) for name in ("source", "target", "directed")}
    ),
    propose_links,
)
