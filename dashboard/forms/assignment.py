"""The form for giving each task an agent."""

from functools import partial

from dashboard.forms.draft import Form, as_columns
from dashboard.forms.table import element_table
from engine.problems import Assignment
from engine.tables import read_pairs

_columns = partial(as_columns, first="agent", second="task")

FORM = Form(
    Assignment.kind,
    "Assign tasks",
    "**Assignment.** Each element pairs an agent with a task. Every task gets one agent, and no agent gets two tasks.",
    lambda draft: element_table(draft, "pairs", {"agent": str, "task": str}, read_pairs, _columns),
    lambda draft: Assignment(draft.pairs("agent", "task")),
    lambda problem: _columns(problem.pairs),
)
