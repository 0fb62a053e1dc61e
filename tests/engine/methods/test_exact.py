"""Every exact method finds the optimum that brute force finds."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from tests import oracle
from tests.studies import BOUNDED, KINDS, seeded, studies, table

GAP = 1e-7


@pytest.mark.parametrize("kind", KINDS)
@seeded(25)
@given(data=st.data())
def test_exact_matches_brute_force(kind, data):
    study = data.draw(studies(kinds=[kind]))
    oracle.check_optimal(study, engine.solve(study, gap=GAP))


@seeded(60)
@given(studies(supports=["unrestricted", "box", "polytope"], norms=[1, math.inf]))
def test_compact_matches_brute_force(study):
    oracle.check_optimal(study, engine.solve(study, "compact", GAP))


@seeded(60)
@given(studies(supports=["unrestricted"]))
def test_cardinality_matches_brute_force(study):
    oracle.check_optimal(study, engine.solve(study, "cardinality", GAP))


@seeded(40)
@given(studies(supports=["box"], norms=[1]))
def test_two_solve_matches_brute_force(study):
    oracle.check_optimal(study, engine.solve(study, "two-solve", GAP))


@seeded(40)
@given(studies())
def test_radius_zero_gives_the_sample_optimum(study):
    best = oracle.least(study, lambda x: oracle.cvar(study.costs @ x, study.alpha))
    assert engine.solve(study.replace(radius=0), gap=GAP).worst_case_cvar == oracle.near(best, study)
    for solver in (None, "HiGHS"):
        assert engine.solve(study, "saa", GAP, solver=solver).objective == oracle.near(best, study)


@seeded(30)
@given(studies(supports=BOUNDED))
def test_a_huge_radius_gives_minmax(study):
    huge = engine.solve(study.replace(radius=1e30), gap=GAP)
    minmax = engine.solve(study, "minmax", GAP)
    oracle.check_claims(study, minmax, oracle.optimum(study))
    assert huge.worst_case_cvar == oracle.near(minmax.objective, study)


@pytest.mark.parametrize("alpha", [0.2, 0.5, 0.75])
@pytest.mark.parametrize("seed", range(3))
def test_the_reduction_from_min_max_representatives_selection(alpha, seed):
    """Theorem 2: a tool that every decision holds, and l − 1 samples in which it alone costs M."""
    scenarios = np.random.default_rng(seed).integers(0, 20, (4, 6))
    count, big = math.ceil(4 * alpha / (1 - alpha) - 1e-9), scenarios.sum()
    costs = np.block([[scenarios, np.zeros((4, 1))], [np.zeros((count - 1, 6)), np.full((count - 1, 1), big)]])
    groups = engine.Representatives(dict(zip("abcdefg", [1, 1, 2, 2, 3, 3, 0], strict=True)))
    study = engine.Study(table(costs), groups, alpha=alpha)
    min_max = oracle.least(study, lambda x: (scenarios @ x[:6]).max())
    result, on_big = engine.solve(study, gap=GAP), (count - 1) / (alpha * len(costs))
    assert (scenarios @ study.indicator(result.chosen)[:6]).max() == min_max
    assert result.worst_case_cvar == pytest.approx(on_big * big + (1 - on_big) * min_max)


@seeded(40)
@given(studies(kinds=["shortest-path"], supports=["unrestricted"]))
def test_a_route_at_alpha_one_needs_no_solver(study):
    study = study.replace(alpha=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr("highspy.Highs")
        results = [engine.solve(study, method) for method in ("exact", "mean-norm")]
    for result in results:
        oracle.check_optimal(study, result)


@pytest.mark.parametrize("method", ["exact", "saa", "compact", "distorted", "row-generation"])
@pytest.mark.parametrize("barred", [1e6, 1e9])
def test_huge_costs_that_bar_most_elements_do_not_hide_small_differences(method, barred):
    costs = np.random.default_rng(1).uniform(1, 1.01, (5, 12))
    costs[:, 5:] = barred
    study = engine.Study(table(costs, "abcdefghijkl"), engine.Selection(2), engine.Box(margin=0.1), alpha=0.4)
    oracle.check_optimal(study, engine.solve(study, method, GAP))
