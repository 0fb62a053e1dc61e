"""Each approximation reaches its own optimum, states the paper's ratio, and claims no more than is true."""

import math

import numpy as np
import pytest
from hypothesis import given

import engine
from engine.methods.distorted import distort
from tests import oracle
from tests.studies import BOUNDED, seeded, studies, table, two_samples

GAP = 1e-7


@seeded(50)
@given(studies())
def test_mean_is_within_its_ratio_of_the_sample_optimum(study):
    result = engine.solve(study, "mean", GAP)
    oracle.check_claims(study, result, oracle.optimum(study))
    assert result.objective == oracle.near(oracle.least(study, lambda x: study.costs.mean(axis=0) @ x), study)
    assert result.guarantee is None
    ratio = result.details["sample_cvar_ratio"]
    if study.costs.min() < 0:
        assert ratio is None
    else:
        assert ratio == pytest.approx(min(len(study.costs), 1 / study.alpha))
        best = oracle.least(study, lambda x: oracle.cvar(study.costs @ x, study.alpha))
        assert result.empirical_cvar <= ratio * best * (1 + 1e-6)


@seeded(50)
@given(studies(supports=["unrestricted"]))
def test_mean_norm_is_within_one_over_alpha(study):
    dual = math.inf if study.norm == 1 else 1 / (1 - 1 / study.norm)
    best = oracle.least(study, lambda x: study.costs.mean(axis=0) @ x + study.radius * np.linalg.norm(x, dual))
    result = engine.solve(study, "mean-norm", GAP)
    oracle.check_claims(study, result, oracle.optimum(study))
    assert result.objective == oracle.near(best, study)
    assert result.guarantee == (pytest.approx(1 / study.alpha) if study.costs.min() >= 0 else None)


@pytest.mark.parametrize("anchor", ["total", "nearest"])
@seeded(30)
@given(study=studies(supports=BOUNDED))
def test_distorted_is_within_b_times_c(anchor, study):
    points = distort(study, anchor).points
    best = oracle.least(study, lambda x: oracle.cvar(points @ x, study.alpha))
    assert engine.solve(study, "distorted", GAP, anchor=anchor, solver="HiGHS").objective == oracle.near(best, study)
    result = engine.solve(study, "distorted", GAP, anchor=anchor)
    oracle.check_claims(study, result, oracle.optimum(study))
    assert result.objective == oracle.near(best, study)
    if study.costs.min() < 0:
        assert result.guarantee is None
    elif result.objective > 1e-6 * study.costs.max():
        assert result.guarantee == pytest.approx(result.details["b"] * result.details["c"])


def test_the_distortion_by_hand():
    """The first sample is 10 from the corner and εN/l is 4, so c = 2.5."""
    assert distort(two_samples()).points == pytest.approx(np.array([[10, 4], [5.8, 5.8]]))
    result = engine.solve(two_samples(), "distorted")
    assert (result.details["b"], result.details["c"], result.guarantee) == (1, 2.5, 2.5)
    assert result.gap == pytest.approx(1 - 14 / (110 / 7), abs=2e-4)


def test_the_anchors_and_b_by_hand():
    cut = engine.Polytope(upper={"a": 8, "b": 4}, constraints=[engine.Row({"a": 1, "b": 2}, "<=", 8)])
    study = engine.Study(table([[1, 1]]), engine.Selection(2), cut, alpha=1, radius=1, norm=2)
    assert distort(study, "total").anchor == pytest.approx([8, 0], abs=1e-6)
    assert distort(study, "nearest").anchor == pytest.approx([6.4, 0.8], abs=1e-4)
    assert engine.solve(study, "distorted").details["b"] == pytest.approx(12 / 8)


def test_radius_zero_distorts_nothing():
    result = engine.solve(two_samples(radius=0), "distorted")
    assert (result.objective, result.details["c"], result.guarantee) == (10, None, pytest.approx(1, abs=1e-4))


@pytest.mark.parametrize(("options", "cause"), [({"c": 1.5}, "This c"), ({"anchor": {"a": 11, "b": 9}}, "outside")])
def test_a_variant_outside_the_proof_claims_nothing(options, cause):
    result = engine.solve(two_samples(), "distorted", **options)
    assert (result.guarantee, result.lower_bound, result.gap) == (None, None, None)
    assert cause in result.notes[0]


def test_a_larger_c_keeps_a_weaker_ratio():
    assert engine.solve(two_samples(), "distorted", c=5).guarantee == 5


def test_an_anchor_of_ones_own_needs_no_support():
    study = two_samples(support=engine.Unrestricted())
    result = engine.solve(study, "distorted", anchor={"a": 10, "b": 10})
    assert (result.objective, result.guarantee) == (pytest.approx(14), None)
    assert result.lower_bound == pytest.approx(14, rel=2e-4)
