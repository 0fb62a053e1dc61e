"""The form for choosing one element of each group."""

from dashboard.forms.draft import Form
from dashboard.forms.table import element_table
from engine.problems import Representatives
from engine.tables import read_groups

FORM = Form(
    Representatives.kind,
    "One of each group",
    "**Representatives.** The elements fall into groups, and one of each is chosen: a supplier for each part.",
    lambda draft: element_table(draft, "groups", {"group": str}, read_groups, lambda groups: {"group": groups}),
    lambda draft: Representatives(draft.column("group")),
    lambda problem: {"group": dict(problem.groups)},
)
