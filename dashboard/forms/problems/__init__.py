"""A form for each kind of problem, and the draft that they share."""

from dashboard.forms.draft import Draft, Form
from dashboard.forms.entries import merged
from dashboard.forms.problems import assignment, knapsack, linear, representatives, route, schedule, selection, tree
from dashboard.session import Work
from engine import InputError

FORMS: dict[str, Form] = {
    form.kind: form
    for form in (
        selection.FORM,
        knapsack.FORM,
        schedule.FORM,
        representatives.FORM,
        assignment.FORM,
        route.FORM,
        tree.FORM,
        linear.FORM,
    )
}
_SHAPES = {"kind": str} | {name: shape for form in FORMS.values() for name, shape in form.shapes.items()}


class ProblemDraft(Draft):
    """The entries of every kind that was tried. The work's problem is what the open form says: none, if unfinished."""

    def __init__(self, work: Work) -> None:
        super().__init__(work, "problem", _SHAPES)
        problem, kind = work.inputs.problem, self.entries.get("kind")
        if problem:
            self.entries = merged(FORMS[problem.kind].entries(problem), self.entries)
            self._open(problem.kind)
        else:
            self._open(kind if kind in FORMS and self.is_about_these_elements else self._likely_kind())
        try:
            work.study()
        except InputError:  # The table may have changed under the problem.
            self.apply()

    def _likely_kind(self) -> str:
        """Names like "a->b" are arcs, unless no end is also a start, as with crews and jobs."""
        self.proposed |= route.FORM.propose(self.elements)
        starts, ends = (set(self.proposed.get(end, {}).values()) for end in ("from", "to"))
        if starts and starts.isdisjoint(ends) and assignment.FORM.propose(self.elements):
            return assignment.FORM.kind
        return (route if starts else selection).FORM.kind

    def _open(self, kind: str) -> None:
        self.form = FORMS[kind]
        if self.proposed.keys().isdisjoint(self.form.shapes):
            self.proposed |= self.form.propose(self.elements)
        self.entries = merged(self.proposed, self.entries, {"kind": kind})

    def switch(self, kind: str) -> None:
        self._open(kind)
        self.enter()

    def apply(self) -> None:
        try:
            problem, self.error = self.form.build(self), None
        except InputError as error:
            problem, self.error = None, error
        self.work.change(problem=problem)
