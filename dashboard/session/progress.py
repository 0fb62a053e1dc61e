"""How far the work has come in each step."""

from typing import Any, Literal

from dashboard.session.outcomes import Stamped
from dashboard.session.tab import Tab
from engine import InputError

Mark = Literal["open", "done", "stale", "wrong"]


def marks(tab: Tab) -> dict[str, Mark]:
    """A step is done if anything in it holds for the present inputs, and stale if all of it is for earlier ones."""
    work = tab.work

    def mark(*computed: Stamped[Any] | None) -> Mark:
        return "done" if any(map(work.fresh, computed)) else "stale" if any(computed) else "open"

    question: Mark = "done"
    try:
        work.study()
    except InputError:
        question = "open" if work.inputs.problem is None else "wrong"
    return {
        "Data": "done",
        "Question": question,
        "Decision": mark(work.recommendation, *work.results.values(), *work.sweeps.values()),
        "Explore": mark(work.validation, work.stability, work.price),
        "Report": mark(tab.reported),
    }
