import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import engine
from engine.methods import METHODS
from engine.problems import assignment
from tests import oracle
from tests.studies import seeded, studies, table, two_samples

ISLANDS = {"a": ["Leeds", "York"], "b": ["Bath", "Dover"]}


@seeded(50)
@given(studies(supports=["unrestricted"]))
def test_a_problem_accepts_exactly_its_feasible_decisions(study):
    accepted = [chosen for chosen in oracle.subsets(study) if study.violation(study.flags(chosen)) is None]
    assert accepted == oracle.decisions(study)


@seeded(70)
@given(studies(supports=["unrestricted", "box"], norms=[1, 2, math.inf], whole_tail=True))
def test_every_method_keeps_to_the_forced_elements(study):
    study = study.replace(force_in=study.elements[-1:], force_out=study.elements[1:2])
    methods = [name for name, method in METHODS.items() if method.refusal(study) is None]
    if not oracle.decisions(study):
        for method in methods:
            with pytest.raises(engine.InputError, match="forced in and 'e1' forced out"):
                engine.solve(study, method)
        return
    best = oracle.optimum(study)
    oracle.check_optimal(study, engine.solve(study, gap=1e-7), best)
    for method in methods:
        oracle.check_claims(study, engine.solve(study, method), best)


@pytest.mark.parametrize("directed", [True, False])
def test_a_forced_arc_lies_on_the_route_and_not_on_a_cycle_beside_it(directed):
    arcs = {"a": "st", "b": "uv", "c": "vu", "d": "su", "e": "vt"}
    problem = engine.ShortestPath({name: list(ends) for name, ends in arcs.items()}, "s", "t", directed)
    result = engine.solve(engine.Study(table([[1, 1, 1, 9, 9]]), problem, force_in=["b"]))
    assert problem.route(result.chosen) == ["s", "u", "v", "t"]


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (
            {"kind": "shortest-path", "arcs": ISLANDS, "source": "Leeds", "target": "Dover"},
            "no route from Leeds to Dover",
        ),
        ({"kind": "shortest-path", "arcs": ISLANDS, "source": "Leads", "target": "York"}, "nearest: 'Leeds'"),
        ({"kind": "shortest-path", "arcs": ISLANDS, "source": "York", "target": "york"}, "both York"),
        ({"kind": "spanning-tree", "edges": ISLANDS}, "don't connect Leeds and Bath"),
        ({"kind": "assignment", "pairs": {"a": ["Van", "N"], "b": ["Van", "S"]}}, "'N', 'S' can only go to 'Van'"),
        ({"kind": "knapsack", "weights": {"a": 1, "b": 2}, "demand": 5}, "demand of 5 is more .* 3"),
        ({"kind": "knapsack", "weights": {"a": -1, "b": 2}, "demand": 1}, "'a' in the weights must be at least 0"),
        ({"kind": "representatives", "groups": {"a": 1}}, "missing from the groups: 'b'"),
        ({"kind": "selection", "count": 1.5}, "whole number"),
        ({"kind": "selection"}, "needs 'count'"),
    ],
)
def test_a_mistaken_problem_says_why(problem, cause):
    with pytest.raises(engine.InputError, match=cause):
        engine.Study.from_dict({**two_samples().to_dict(), "problem": problem})


def test_conflicting_constraints_are_named():
    rows = [engine.Row({"a": 1}, "<=", 1), engine.Row({"a": 1, "b": 1}, ">=", 2), engine.Row({"b": 3}, "<=", 2)]
    with pytest.raises(engine.InputError, match=r"satisfies the constraints '2', '3'\.$"):
        engine.solve(two_samples(problem=engine.Linear(rows)))


def test_a_route_refuses_negative_costs_by_name():
    route = engine.ShortestPath({"a": (1, 2), "b": (2, 3)}, 1, 3)
    with pytest.raises(engine.InputError, match="'b' has -1 in the samples"):
        engine.Study(table([[1, -1]]), route)
    with pytest.raises(engine.InputError, match="'a' has -2 in the support's lower bounds"):
        engine.Study(table([[1, 1]]), route, engine.Box(margin=0, lower={"a": -2}))


def test_names_match_despite_case_and_spaces_and_a_node_is_its_number():
    route = engine.ShortestPath({" A": (66.0, "7"), "B": ("7.0", 59)}, "66", 59.0)
    assert engine.solve(two_samples(problem=route)).chosen == ("a", "b")


@pytest.mark.parametrize("method", ["exact", "mean", "compact"])
def test_a_demand_missed_by_less_than_the_solvers_tolerance_is_missed(method):
    problem = engine.Knapsack({"a": 0.5, "b": 0.5 - 1e-9, "c": 0.7}, 1)
    study = engine.Study(table([[1, 2, 50]]), problem, engine.Box(margin=0))
    assert engine.solve(study, method).chosen == ("a", "c")


def test_an_infeasible_decision_is_not_priced():
    with pytest.raises(engine.InputError, match="must have 2 elements, and has 1"):
        engine.evaluate(two_samples(), ["a"])


def test_hop_limited_routes_get_longer_and_cheaper():
    arcs = {"a": "st", "b": "su", "c": "ut", "d": "uv", "e": "vt"}
    problem = engine.ShortestPath({name: list(ends) for name, ends in arcs.items()}, "s", "t")
    routes = problem.hop_limited(np.array([10.0, 1, 6, 1, 1]))
    assert ["".join(np.array(list(arcs))[route]) for route in routes] == ["a", "bc", "bde"]


@pytest.mark.parametrize("most_cells", [30, 29])
def test_the_cheapest_assignment_is_found_with_a_grid_and_without(monkeypatch, most_cells):
    monkeypatch.setattr(assignment, "_MOST_CELLS", most_cells)
    grid = np.random.default_rng(0).normal(size=(6, 5)).round(2)
    grid[grid > 1] = np.inf
    pairs = {f"{agent}:{task}": (agent, task) for agent, task in np.argwhere(grid < np.inf).tolist()}
    samples = pd.DataFrame({name: [grid[pair]] for name, pair in pairs.items()})
    result = engine.solve(engine.Study(samples, engine.Assignment(pairs)), "mean", gap=0)
    least = min(grid[agents, range(5)].sum() for agents in itertools.permutations(range(6), 5))
    assert (result.status, result.mean) == ("solved", pytest.approx(least))
