"""Answers by brute force and by SciPy's linear programs, from the definitions rather than the engine's algorithms."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linprog

import engine


def near(expected, study, share=3e-6):
    return pytest.approx(expected, rel=share, abs=share * 0.1 * (abs(study.costs).max() + study.radius))


def cvar(costs, alpha, masses=None):
    """Rockafellar and Uryasev's minimum over t, which one of the costs attains."""
    costs = np.asarray(costs)
    masses = np.full(len(costs), 1 / len(costs)) if masses is None else np.asarray(masses)
    return min(t + masses @ np.maximum(costs - t, 0) / alpha for t in costs)


def _is_path(problem, chosen):
    left, at, seen = [problem.arcs[name] for name in chosen], problem.source, {problem.source}
    while at != problem.target:
        onward = [arc for arc in left if arc[0] == at or (not problem.directed and arc[1] == at)]
        if len(onward) != 1:
            return False
        left.remove(onward[0])
        at = onward[0][1] if onward[0][0] == at else onward[0][0]
        if at in seen:
            return False
        seen.add(at)
    return not left


def _is_tree(problem, chosen):
    nodes = {node for edge in problem.edges.values() for node in edge}
    reached = {min(nodes)}
    for _, name in itertools.product(nodes, chosen):
        if reached & set(problem.edges[name]):
            reached |= set(problem.edges[name])
    return reached == nodes and len(chosen) == len(nodes) - 1


def _is_assignment(problem, chosen):
    agents, tasks = (Counter(problem.pairs[name][side] for name in chosen) for side in (0, 1))
    return tasks == Counter({task for _, task in problem.pairs.values()}) and len(agents) == len(chosen)


def _holds(row, chosen):
    excess = sum(row.terms.get(name, 0) for name in chosen) - row.rhs
    return {"<=": excess <= 0, ">=": excess >= 0, "=": excess == 0}[row.sense]


_FEASIBLE = {
    "knapsack": lambda problem, chosen: sum(problem.weights[name] for name in chosen) >= problem.demand - 1e-12,
    "selection": lambda problem, chosen: len(chosen) == problem.count,
    "representatives": lambda p, chosen: sorted(p.groups[name] for name in chosen) == sorted(set(p.groups.values())),
    "shortest-path": _is_path,
    "spanning-tree": _is_tree,
    "assignment": _is_assignment,
    "linear": lambda problem, chosen: all(_holds(row, chosen) for row in problem.constraints),
}


def is_feasible(study, chosen):
    forced = set(study.force_in) <= set(chosen) and not set(study.force_out) & set(chosen)
    return forced and _FEASIBLE[study.problem.kind](study.problem, chosen)


def subsets(study):
    sizes = range(len(study.elements) + 1)
    return [chosen for size in sizes for chosen in itertools.combinations(study.elements, size)]


def decisions(study):
    return [chosen for chosen in subsets(study) if is_feasible(study, chosen)]


def least(study, objective):
    """The least `objective(x)` over every feasible decision."""
    return min(objective(np.isin(study.elements, chosen) * 1.0) for chosen in decisions(study))


def optimum(study):
    """The least worst-case CVaR. Decisions whose sample CVaR is already too high need no pricing."""
    best = math.inf
    ranked = sorted((cvar(study.costs @ np.isin(study.elements, d), study.alpha), d) for d in decisions(study))
    for sample_cvar, chosen in ranked:
        if sample_cvar < best:
            best = min(best, engine.evaluate(study, chosen).worst_case_cvar)
    return best


def worst_on_points(study, x, points):
    """The worst CVaR when mass can move only to these points: a transport problem."""
    rows, scale = len(study.costs), abs(points).max() or 1
    distances = np.linalg.norm(points[None] - study.costs[:, None], study.norm, axis=2).ravel()
    limits = np.vstack([np.kron(np.eye(rows), np.ones(len(points))), distances / scale])
    answer = linprog(
        -np.tile(points @ x, rows) / scale,
        limits,
        [*[1 / rows] * rows, study.radius / scale],
        np.ones((1, len(distances))),
        [study.alpha],
    )
    return -answer.fun * scale / study.alpha


def check(study, result):
    """The decision is feasible, and its worst case lies in the ball and has the CVaR stated."""
    assert is_feasible(study, result.chosen)
    x, moves = np.isin(study.elements, result.chosen) * 1.0, result.worst_case
    costs, rows, slack = study.costs @ x, len(study.costs), 1e-8 * (abs(study.costs).max() + result.radius)
    assert result.empirical_cvar == near(cvar(costs, study.alpha), study)
    assert result.mean == near(costs.mean(), study)
    left = 1 / rows - np.bincount(moves.samples, moves.masses, rows)
    assert (moves.masses > 0).all()
    assert left.min() >= -1e-12
    assert study.region.contains(moves.points).all()
    assert moves.masses @ np.linalg.norm(moves.points - study.costs[moves.samples], study.norm, axis=1) <= (
        result.radius + slack
    )
    attained = cvar(np.r_[costs, moves.points @ x], study.alpha, np.r_[np.maximum(left, 0), moves.masses])
    assert result.worst_case_cvar == near(attained, study)


def check_claims(study, result, best):
    """No bound or ratio says more than is true of the optimum `best`."""
    check(study, result)
    slack = near(best, study).tolerance
    assert result.worst_case_cvar >= best - slack
    assert result.lower_bound is None or result.lower_bound <= best + slack
    assert result.guarantee is None or result.worst_case_cvar <= result.guarantee * (best + slack)


def check_optimal(study, result, best=None):
    best = optimum(study) if best is None else best
    check(study, result)
    assert result.status == "solved"
    assert result.worst_case_cvar == near(best, study)
    assert result.lower_bound == near(best, study)
