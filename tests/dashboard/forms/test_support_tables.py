import pytest

from dashboard.forms.support_tables import TABLES, changed
from engine import Box, Ellipsoid, InputError, Polytope, Row
from engine.supports import SUPPORTS
from tests.roads import ARCS, roads

ELEMENTS = tuple(ARCS)


def test_every_kind_of_support_has_its_tables():
    assert TABLES.keys() == SUPPORTS.keys()


@pytest.mark.parametrize("fitted", [Box(margin=0.3), Polytope(margin=0.3, budget_margin=0.1), Ellipsoid(margin=0.3)])
def test_untouched_tables_give_the_fitted_numbers(fitted):
    explicit = roads(support=fitted).region.explicit(ELEMENTS)
    fields = {}
    for table in TABLES[fitted.kind]:
        fields |= table.to_fields(table.to_rows(explicit.to_dict(), ELEMENTS), ELEMENTS)
    assert changed(fitted, fields) == explicit


def test_what_is_not_given_stays_fitted():
    cap = Row({"A->B": 1}, "<=", 9)
    assert changed(Polytope(margin=0.3, budget_margin=0.1), {"constraints": [cap]}) == Polytope(
        margin=0.3, constraints=[cap]
    )
    assert changed(Box(margin=0.3), {"lower": {"A->B": 1}}) == Box(margin=0.3, lower={"A->B": 1})


def test_an_empty_constraint_is_skipped_and_one_without_a_limit_is_refused():
    constraints = TABLES["polytope"][0]
    empty = {"sense": "<=", "rhs": None, "0": None}
    assert constraints.to_fields([empty], ["sense"]) == {"constraints": []}
    with pytest.raises(InputError, match="constraint 2 a sense and a limit"):
        constraints.to_fields([empty, empty | {"0": 1}], ["sense"])
