"""The form for connecting all nodes."""

from dashboard.forms.draft import Form
from dashboard.forms.problems.network import LINK_SHAPES, link_columns, propose_links, show_network
from engine.problems import SpanningTree

FORM = Form(
    SpanningTree.kind,
    "Connect all nodes",
    "Each element links two nodes, in either direction. The chosen ones connect all nodes, with no loop.",
    LINK_SHAPES,
    show_network,
    lambda draft: SpanningTree(draft.pairs("from", "to")),
    lambda problem: link_columns(problem.edges),
    propose_links,
)
