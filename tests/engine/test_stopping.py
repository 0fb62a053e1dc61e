"""A stopped run returns its best decision with a true bound, and is never called solved."""

import itertools
import json
import math

import pytest

import engine
from engine.analysis.examples import paper_knapsack
from engine.methods import METHODS
from tests import oracle
from tests.studies import two_samples

BOX = paper_knapsack(30, 10, 0).study.replace(alpha=0.2, radius=0.02)
STUDIES = {
    "box": BOX,
    "norm 1": BOX.replace(norm=1),
    "unrestricted": BOX.replace(support=engine.Unrestricted(), norm=2),
}
RUNS = [(name, method) for name in STUDIES for method in METHODS if METHODS[method].refusal(STUDIES[name]) is None]


def after(polls):
    count = itertools.count()
    return lambda: next(count) >= polls


@pytest.mark.parametrize(("name", "method"), RUNS)
def test_a_stopped_method_claims_only_what_is_true(name, method):
    study = STUDIES[name]
    best = engine.solve(study, gap=1e-7).worst_case_cvar
    stopped = [engine.solve(study, method, time_limit=0), engine.solve(study, method, cancel=after(0))]
    assert [result.status for result in stopped] == ["time_limit", "cancelled"]
    for result in stopped + [engine.solve(study, method, cancel=after(polls)) for polls in (2, 5, 12, 40)]:
        oracle.check_claims(study, result, best)
        json.dumps(result.to_dict(), allow_nan=False)
        if result.status == "solved":
            assert result.objective - result.details["objective_bound"] <= 1e-4 * result.objective
        else:
            assert result.guarantee is None


def test_cancelling_midway_keeps_the_bound_proven_so_far():
    result = engine.solve(paper_knapsack(100, 30, 0).study.replace(alpha=0.1, radius=0.005), cancel=after(12))
    assert result.status == "cancelled"
    assert 1e-4 < result.gap < 0.2
    assert result.gap == pytest.approx(1 - result.lower_bound / result.worst_case_cvar)


def test_stopping_before_any_decision_is_an_error_that_says_so():
    study = two_samples(problem=engine.Linear([engine.Row({"a": 1, "b": 1}, ">=", 1)]))
    with pytest.raises(engine.InputError, match="time limit passed before any feasible decision"):
        engine.solve(study, time_limit=0)


def test_progress_brackets_the_optimum():
    reports = []
    result = engine.solve(BOX, "compact", on_progress=reports.append)
    assert reports
    for report in reports:
        assert (report.lower or -math.inf) <= result.objective * (1 + 1e-9) <= (report.upper or math.inf) * (1 + 2e-4)


@pytest.mark.parametrize("settings", [{"gap": -1}, {"gap": 2}, {"time_limit": -1}, {"time_limit": "soon"}])
def test_a_mistaken_stopping_rule_is_refused(settings):
    with pytest.raises(engine.InputError, match=r"gap|time limit"):
        engine.solve(two_samples(), **settings)
