import itertools
import math

import numpy as np
import pytest
from hypothesis import given

import engine
from engine.analysis.examples import paper_knapsack
from engine.analysis.radii import radius_scale
from engine.search.master import Master
from tests import oracle
from tests.studies import seeded, studies, two_samples

KNAPSACK = paper_knapsack(30, 10, 0).study.replace(alpha=0.5)


@seeded(30)
@given(studies())
def test_a_sweep_is_exact_and_concave_in_the_radius(study):
    radii = study.radius * np.array([2, 0, 0.5, 1.5, 1, 2])
    results = engine.sweep(study, radii, gap=1e-7)
    for radius, result in zip(radii, results, strict=True):
        assert result.radius == radius
        oracle.check_optimal(study.replace(radius=radius), result)
    steps = np.diff([results[position].worst_case_cvar for position in (1, 2, 4, 3, 0)])
    slack = 4 * oracle.near(results[0].worst_case_cvar, study).tolerance
    assert steps.min() >= -slack
    assert np.diff(steps).max() <= slack


@pytest.mark.parametrize("method", ["exact", "distorted", "saa", "compact"])
def test_a_sweep_agrees_with_a_solve_per_radius(method):
    radii = np.linspace(0, 0.8, 3 if method == "compact" else 30)
    for radius, swept in zip(radii, engine.sweep(KNAPSACK, radii, method), strict=True):
        alone = engine.solve(KNAPSACK.replace(radius=radius), method, 1e-7)
        assert swept.status == "solved"
        assert swept.details["objective_bound"] - 1e-7 <= alone.objective <= swept.objective + 1e-5
        assert swept.objective == pytest.approx(alone.objective, rel=1e-4)
        oracle.check(KNAPSACK, swept)


def test_the_distorted_path_takes_a_few_solves_per_decision(monkeypatch):
    solves, aim = [], Master.aim
    monkeypatch.setattr(Master, "aim", lambda *arguments: solves.append(aim(*arguments)))
    results = engine.sweep(KNAPSACK, np.linspace(0, 1, 400), "distorted")
    assert 2 <= len(solves) <= 4 * len({result.chosen for result in results})


def test_results_arrive_as_proven_and_survive_cancel():
    arrived, radii = {}, np.linspace(0, 0.3, 9)
    results = engine.sweep(KNAPSACK, radii, on_result=arrived.__setitem__, cancel=lambda: len(arrived) >= 3)
    assert [arrived[position] for position in range(9)] == results
    assert [result.status for result in itertools.islice(arrived.values(), 3)] == ["solved"] * 3
    assert "cancelled" in {result.status for result in results}
    for result, best in zip(results, engine.sweep(KNAPSACK, radii, gap=1e-7), strict=True):
        oracle.check_claims(KNAPSACK, result, best.worst_case_cvar)


@pytest.mark.parametrize(("radii", "cause"), [(itertools.count(), "1,000 radii"), ([-1], "at least 0"), (3, "list")])
def test_mistaken_radii_are_refused(radii, cause):
    with pytest.raises(engine.InputError, match=cause):
        engine.sweep(two_samples(), radii)


def test_the_range_of_radii_follows_the_unit_of_cost():
    """The rooms above the means are 3.5 and 8.5, and half of the mass moves."""
    assert radius_scale(two_samples()) == 4.3
    assert radius_scale(two_samples(norm=1)) == 6
    assert radius_scale(two_samples(samples=two_samples().samples / 1000, support=engine.Box(margin=0))) == 0.0018


def test_theorem_1_by_hand():
    constants = {"beta": math.exp(-2), "a": 2, "c1": math.exp(2), "c2": 0.5}
    assert engine.confidence_radius(64, 3, **constants) == pytest.approx((8 / 64) ** (1 / 3))
    assert engine.confidence_radius(32, 1, **constants) == pytest.approx(0.5)
    assert engine.confidence_radius(2, 3, **constants) == pytest.approx(2)
    with pytest.raises(engine.InputError, match="beta"):
        engine.confidence_radius(2, 3, **{**constants, "beta": 1})
