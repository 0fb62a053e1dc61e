"""Tailwise's own ways of doing each piece of work, in the form that `measure` takes."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import engine
from benchmarks.measuring import GAP, Bounds
from engine.methods.adversary import Adversary
from engine.run import Run

#: A study, and the decision to price in it.
Priced = tuple[engine.Study, tuple[str, ...]]


def _bounds(result: engine.Result) -> Bounds:
    """On the method's own optimum. Row generation's bound is one on the worst-case CVaR, as it competes for that."""
    lower = result.details["objective_bound"]
    upper = result.worst_case_cvar if result.method == "row-generation" else result.objective
    return -math.inf if lower is None else lower, upper


def solve(study: engine.Study, method: str = "exact", time_limit: float | None = None, **options: Any) -> list[Bounds]:
    return [_bounds(engine.solve(study, method, GAP, time_limit, **options))]


def sweep(study: engine.Study, radii: Sequence[float], method: str) -> list[Bounds]:
    return [_bounds(result) for result in engine.sweep(study, radii, method, GAP)]


def per_radius(
    study: engine.Study, radii: Sequence[float], one: Callable[[engine.Study], Sequence[Bounds]]
) -> list[Bounds]:
    return [bounds for radius in radii for bounds in one(study.replace(radius=radius))]


def evaluate(decisions: Sequence[Priced]) -> list[Bounds]:
    values = (engine.evaluate(study, chosen).worst_case_cvar for study, chosen in decisions)
    return [(value, value) for value in values]


def integer_adversary(decisions: Sequence[Priced]) -> list[Bounds]:
    """Equal atoms give only a lower bound on the worst case."""
    bounds = []
    for study, chosen in decisions:
        x = study.indicator(chosen)
        tail = Adversary(study, Run(GAP)).worst_tail(x)
        assert tail is not None
        bounds.append((float(tail.mean @ x), math.inf))
    return bounds
