"""A form for each kind of problem."""

from dashboard.forms import assignment, knapsack, linear, representatives, route, selection, tree
from dashboard.forms.draft import Form

FORMS: dict[str, Form] = {
    form.kind: form
    for form in (
        selection.FORM,
        knapsack.FORM,
        representatives.FORM,
        route.FORM,
        tree.FORM,
        assignment.FORM,
        linear.FORM,
    )
}
