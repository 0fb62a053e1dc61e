import math

import numpy as np
import pandas as pd
import pytest

from engine import Box, Ellipsoid, InputError, Knapsack, Polytope, Selection, Study, Unrestricted
from engine.analysis.explanation import explain

SUPPORTS = [Unrestricted(), Box(margin=0.3), Polytope(margin=0.3, budget_margin=0.1), Ellipsoid(margin=0.2)]


def test_two_samples_by_hand():
    """Moving (3, 3) to (10, 10) costs 7 for each unit of mass, so a radius of 2 moves 2/7."""
    samples = pd.DataFrame({"a": [10, 3], "b": [0, 3]})
    found = explain(Study(samples, Selection(2), Box(upper={"a": 10, "b": 10}), alpha=0.5, radius=2), ["a", "b"])
    assert found.atoms.to_numpy() == pytest.approx(
        np.array([[1, 2 / 7, 7, 6, 20], [0, 1 / 2, 0, 10, 10], [1, 3 / 14, 0, 6, 6]])
    )
    assert list(found.damage.index) == ["b", "a"]
    assert found.damage.to_numpy() == pytest.approx(np.array([[0, 40 / 7, 40 / 7], [10, 10, 0]]))
    assert (found.spent, found.tail_shift, found.largest_rise) == pytest.approx((2, 4, 8))


@pytest.mark.parametrize("norm", [1, 2, math.inf])
@pytest.mark.parametrize("support", SUPPORTS, ids=lambda support: support.kind)
def test_the_parts_add_up(support, norm):
    samples = pd.DataFrame(np.random.default_rng(0).integers(-3, 6, (9, 4)), columns=list("abcd"))
    study = Study(samples, Selection(3), support, alpha=0.3, radius=0.4, norm=norm)
    found = explain(study, ["a", "b", "d"])
    result, atoms = found.result, found.atoms
    assert atoms.groupby("sample")["probability"].sum().to_numpy() == pytest.approx(np.full(9, 1 / 9))
    shifts = found.points.to_numpy() - study.costs[atoms["sample"]]
    assert atoms["distance"].to_numpy() == pytest.approx(np.linalg.norm(shifts, norm, axis=1))
    assert 0 < found.spent <= 0.4 + 1e-6
    assert found.damage["samples"].sum() == pytest.approx(result.empirical_cvar)
    assert found.damage["worst"].sum() == pytest.approx(result.worst_case_cvar, rel=1e-5)
    assert found.damage["rise"].sum() <= found.largest_rise + 1e-5


def test_rows_that_tie_share_the_tail():
    study = Study(pd.DataFrame({"a": [4, 0, 1], "b": [0, 4, 1]}), Selection(2), alpha=1 / 3)
    found = explain(study, ["a", "b"])
    assert found.moves.empty
    assert found.damage["samples"].tolist() == pytest.approx([2, 2])


def test_choosing_nothing_cannot_be_hurt():
    found = explain(Study(pd.DataFrame({"a": [1, 2]}), Knapsack({"a": 1}, 0), radius=1), [])
    assert found.damage.empty
    assert (found.largest_rise, found.result.worst_case_cvar) == (0, 0)


def test_a_decision_that_breaks_the_rules_is_refused():
    with pytest.raises(InputError):
        explain(Study(pd.DataFrame({"a": [1], "b": [2]}), Selection(2)), ["a"])


def test_a_weighted_and_scaled_profit_by_hand():
    """The bad quarter is the second row. A radius of 1/8 moves it by half of each scale."""
    samples = pd.DataFrame({"a": [10, 6, 0], "b": [9, 8, 0]})
    study = Study(samples, Selection(2), alpha=0.25, radius=0.125, goal="profit", row_weights=[3, 1, 0])
    found = explain(study.replace(scale={"a": 2, "b": 4}), ["a", "b"])
    assert found.atoms.to_numpy() == pytest.approx(np.array([[1, 0.25, 0.5, 14, 11], [0, 0.75, 0, 19, 19]]))
    assert list(found.damage.index) == ["b", "a"]
    assert found.damage.to_numpy() == pytest.approx(np.array([[8, 6, -2], [6, 5, -1]]))
    assert (found.spent, found.largest_rise) == pytest.approx((0.125, 3))
