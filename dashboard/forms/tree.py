"""The form for connecting all nodes."""

from dashboard.forms.draft import Draft, Form
from dashboard.forms.network import edit_links, link_columns, show_network
from engine.problems import SpanningTree


def _draw(draft: Draft) -> None:
    edit_links(draft)
    show_network(draft)


FORM = Form(
    SpanningTree.kind,
    "Connect all nodes",
    "**Spanning tree.** Each element links two nodes, in either direction. The chosen ones connect all, with no loop.",
    _draw,
    lambda draft: SpanningTree(draft.pairs("from", "to")),
    lambda problem: link_columns(problem.edges),
)
