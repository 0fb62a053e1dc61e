"""Proofs on the sizes and numbers that once made them false, and the checks that stand behind "solved"."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

import engine
from engine.methods.base import Outcome, result_of
from engine.run import Run
from engine.search.incumbent import Incumbent
from tests import oracle
from tests.studies import table, two_samples

pytestmark = pytest.mark.quick


def tail_mean(costs, size):
    return np.clip(size - np.arange(len(costs)), 0, 1) @ -np.sort(-costs, axis=0) / size


@pytest.mark.parametrize("rows", [512, 513, 600, 1250])
@pytest.mark.parametrize("tail", [1, 2, 30, 64, 65])
def test_the_best_pair_is_found_at_any_length(rows, tail):
    costs = np.random.default_rng([rows, tail]).normal(0, 2, (rows, 20)).round(2)
    pairs = np.eye(20)[list(itertools.combinations(range(20), 2))].sum(axis=1)
    study = engine.Study(pd.DataFrame(costs), engine.Selection(2), alpha=tail / rows)
    result = engine.solve(study, gap=1e-7)
    assert result.status == "solved"
    assert result.worst_case_cvar == pytest.approx(tail_mean(costs @ pairs.T, tail).min())


def test_bad_days_that_share_a_variable_are_both_counted():
    costs = np.tile([1.0, 10.0], (1024, 1))
    costs[[3, 515], 0] = 100
    result = engine.solve(engine.Study(table(costs), engine.Selection(1), alpha=2 / 1024))
    assert (result.chosen, result.worst_case_cvar) == (("b",), 10)


@pytest.mark.parametrize("as_rule", [False, True])
@pytest.mark.parametrize(("limit", "allowed"), [(0.3, True), (0.3 - 1e-15, True), (0.3 - 1e-11, False)])
def test_a_row_in_decimals_holds_when_it_holds_exactly(as_rule, limit, allowed):
    rows = [engine.Row({"a": 0.1, "b": 0.2}, "<=", limit), engine.Row(dict.fromkeys("abcd", 1), "=", 3)]
    question = {"problem": engine.Selection(3), "rules": rows} if as_rule else {"problem": engine.Linear(rows)}
    study = engine.Study(table([[1, 2, 9, 5], [1, 2, 4, 8]]), alpha=0.5, **question)
    assert engine.solve(study).chosen == (("a", "b", "d") if allowed else ("a", "c", "d"))


def test_a_long_sum_of_decimals_loses_nothing():
    names = [f"e{j}" for j in range(30_000)]
    row = engine.Row(dict.fromkeys(names, 0.1), "=", 3000)
    study = engine.Study(pd.DataFrame(np.ones((1, len(names))), columns=names), engine.Linear([row]))
    assert engine.evaluate(study, names).mean == 30_000


@pytest.mark.parametrize("norm", [1, math.inf])
@pytest.mark.parametrize("huge", [1e3, 1e9])
@pytest.mark.parametrize("where", [0, slice(None)])
def test_compact_copes_with_a_price_that_bars_an_element(where, huge, norm):
    costs = np.array([[3, 5, 6, 9], [4, 7, 5, 6.0]])
    costs[where, 0] = huge
    study = engine.Study(table(costs), engine.Selection(2), engine.Box(margin=0.5), 0.5, 0.2, norm)
    result = engine.solve(study, "compact")
    assert (result.status, result.chosen) == ("solved", ("b", "c"))
    assert result.worst_case_cvar == pytest.approx(12 + 0.4 * (1 if norm == 1 else 2))


@pytest.mark.parametrize(
    ("method", "support", "norm"),
    [
        ("exact", engine.Box(margin=9), 1),
        ("exact", engine.Unrestricted(), 2),
        ("cardinality", engine.Unrestricted(), 2),
    ],
)
def test_the_gap_closes_when_the_radius_cancels_negative_costs(method, support, norm):
    samples = pd.DataFrame(np.random.default_rng(0).normal(-10, 3, (30, 10)))
    study = engine.Study(samples, engine.Selection(4), support, 0.1, 0, norm)
    least = oracle.least(study, lambda x: oracle.cvar(study.costs @ x, 0.1))
    result = engine.solve(study.replace(radius=-0.099 * least / norm), method)
    assert result.status == "solved"
    assert result.worst_case_cvar == pytest.approx(0.01 * least, rel=1e-4)


def test_a_decision_below_the_bound_is_an_error():
    study = two_samples(problem=engine.Selection(1))
    best = Incumbent(study, Run(), lambda x: float(x @ [10, 5]), np.ones(2))
    best.offer(np.array([1, 0]))
    best.prove(8)
    with pytest.raises(engine.SolverError, match="below the bound"):
        best.offer(np.array([0, 1]))


@pytest.mark.parametrize(
    ("chosen", "bound", "solved", "cause"),
    [([1, 0], 0, True, "not feasible"), ([1, 1], 16, True, "beyond its decision"), ([1, 1], 0, False, "still open")],
)
def test_a_result_is_checked_before_it_is_returned(chosen, bound, solved, cause):
    with pytest.raises(engine.SolverError, match=cause):
        result_of(Outcome(np.array(chosen, bool), 16, bound, solved), "exact", two_samples(), 2, Run())


@pytest.mark.parametrize("method", ["compact", "cardinality"])
def test_a_tail_of_all_rows_with_fading_weights_is_their_weighted_mean(method):
    costs = np.random.default_rng(0).uniform(1e6, 4e7, (65, 3))
    study = engine.Study(pd.DataFrame(costs), engine.Selection(1), alpha=1, radius=5, row_weights={"half_life": 2})
    least = np.average(costs, axis=0, weights=0.5 ** (np.arange(65)[::-1] / 2)).min()
    assert engine.solve(study, method).worst_case_cvar == pytest.approx(least + 5)


def test_gains_that_the_radius_takes_away_exactly_leave_nothing_worth_choosing():
    gains = pd.DataFrame(np.random.default_rng(0).uniform(4e-4, 6e-4, (64, 6)))
    scale = (gains.mean() * (1 + 1e-15)).rename(str).to_dict()
    study = engine.Study(-gains, engine.Selection(at_most=4), alpha=0.1, radius=0.1, scale=scale)
    result = engine.solve(study, "compact")
    assert (result.status, result.chosen, result.worst_case_cvar) == ("solved", (), 0)
