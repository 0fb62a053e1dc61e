"""The optimum by pricing every decision, and what a result may claim beside it.

The unrestricted support, and boxes under norms 1 and ∞, are priced here from the definitions. Others are priced by
`engine.evaluate`, which has tests of its own.
"""

import math
import time
from collections.abc import Mapping

import numpy as np

import engine
from benchmarks.proofs.cases import Case
from benchmarks.proofs.questions import Bits
from engine.arrays import Floats
from engine.methods import METHODS


class BruteForce:
    """Everything is in costs: a profit is negated."""

    def __init__(self, study: engine.Study) -> None:
        self.study, self.sign = study, -1 if study.goal == "profit" else 1
        self.costs = self.sign * study.samples.to_numpy()
        rows, size = self.costs.shape
        given = study.row_weights
        weights = (
            0.5 ** (np.arange(rows)[::-1] / given["half_life"])
            if isinstance(given, Mapping)
            else np.array(given or [1] * rows)
        )
        self.masses = weights / weights.sum()
        self.sizes = self.masses @ abs(self.costs)
        usual = {"absolute": np.ones(size), "relative": self.sizes}
        self.scales = usual[study.scale] if isinstance(study.scale, str) else np.array(list(study.scale.values()))

    def cvars(self, costs: Floats) -> Floats:
        """Along the last axis."""
        order = np.argsort(-costs)
        masses = self.masses[order]
        inside = np.clip(self.study.alpha - (masses.cumsum(axis=-1) - masses), 0, masses)
        inside[inside < 1e-12 * masses] = 0
        values: Floats = (inside * np.take_along_axis(costs, order, -1)).sum(axis=-1) / self.study.alpha
        return values

    def worst(self, x: Bits, radius: float) -> float:
        study, reach, totals = self.study, radius / self.study.alpha, self.costs @ x
        moving = np.flatnonzero(x * self.scales)
        scales = self.scales[moving]
        if not reach or not moving.size:
            return float(self.cvars(totals))
        if isinstance(study.support, engine.Unrestricted):
            dual = math.inf if study.norm == 1 else 1 / (1 - 1 / study.norm)
            return float(self.cvars(totals) + reach * np.linalg.norm(scales, dual))
        if not isinstance(study.support, engine.Box) or 1 < study.norm < math.inf:
            chosen = [study.elements[element] for element in np.flatnonzero(x)]
            return self.sign * engine.evaluate(study.replace(radius=radius), chosen).worst_case_cvar
        costs = self.costs[:, moving]
        rooms = costs.max(axis=0) + (study.support.margin or 0) * np.ptp(costs, axis=0) - costs
        # Under norm ∞, a best move ends where one of the costs reaches its bound.
        levels = np.sort(rooms / scales)
        gains = np.minimum(levels[:, :, None] * scales, rooms[:, None]).sum(axis=2)

        def dual_value(price: float) -> float:
            moves = (
                rooms @ (1 - price / scales).clip(0)
                if study.norm == 1
                else (gains - price * levels).max(axis=1).clip(0)
            )
            return float(price * reach + self.cvars(totals + moves))

        low, high = 0.0, float(scales.sum())
        golden = (math.sqrt(5) - 1) / 2
        inner = golden * high
        at_inner = dual_value(inner)
        for _ in range(80):
            probe = inner + (1 - golden) * ((low if inner - low > high - inner else high) - inner)
            if (at_probe := dual_value(probe)) < at_inner:
                inner, probe, at_inner = probe, inner, at_probe
            low, high = (probe, high) if probe < inner else (low, probe)
        return min(at_inner, dual_value(high), dual_value(0))

    def optimum(self, decisions: Bits, radius: float) -> tuple[float, float]:
        """The least worst case, and the size of that decision's costs."""
        parts = np.array_split(decisions, 1 + decisions.size * len(self.costs) // 10**7)
        floors, best, size = np.concatenate([self.cvars(part @ self.costs.T) for part in parts]), math.inf, 0.0
        for _ in decisions:
            if floors[index := floors.argmin()] >= best:
                break
            if (value := self.worst(decisions[index], radius)) < best:
                best, size = value, float(self.sizes @ decisions[index])
            floors[index] = math.inf
            if radius and self.study.region.bounded:
                # A distribution in the ball bounds all other decisions too, which spares pricing most of them.
                plane = self.study.ball.worst_tail(decisions[index] * 1.0, radius).mean
                floors = np.maximum(floors, decisions @ plane - 1e-6 * (decisions @ abs(plane)))
        return best, size


def faults(case: Case, other: bool = False, limit: float | None = None) -> list[str]:
    """What is wrong with the exact results at three radii and, if asked, with the result of one `other` method.

    With its thresholds moved, a search can take hours. One that uses up its `limit` still answers for its bound.
    """
    study, brute, started = case.study, BruteForce(case.study), time.monotonic()
    with case.applied():
        results = [
            engine.solve(study, gap=case.gap, time_limit=limit),
            *engine.sweep(study, [0, study.radius / 2, study.radius], gap=case.gap, time_limit=limit),
        ]
        if other and len(study.samples) <= 65 and len(study.elements) <= 30:
            methods = [name for name, method in METHODS.items() if name != "exact" and not method.refusal(study)]
            methods = [name for name in methods if name != "row-generation" or len(study.samples) <= 7]
            method = methods[len(case.decisions) % len(methods)]
            if method != "distorted" or study.scales.all():
                results.append(engine.solve(study, method, case.gap, limit))
    late = limit is not None and time.monotonic() - started >= limit
    optima = {radius: brute.optimum(case.decisions, radius) for radius in {result.radius for result in results}}
    return [
        f"{result.method} at radius {result.radius:g}: {fault}"
        for result in results
        if (fault := _fault(case, brute, result, *optima[result.radius], late))
    ]


def _fault(case: Case, brute: BruteForce, result: engine.Result, best: float, size: float, late: bool) -> str | None:
    x = np.isin(case.study.elements, result.chosen).astype(np.int64)
    value, true = brute.sign * result.worst_case_cvar, brute.worst(x, result.radius)
    precision = 3e-6 if isinstance(case.study.support, engine.Polytope | engine.Ellipsoid) else 1e-7
    noise = precision * max(abs(best), size, float(brute.sizes @ x)) + 1e-9 * np.median(brute.sizes)
    if result.status != "solved" and not late:
        return f"it ended with {result.status}"
    if not (case.decisions == x).all(axis=1).any():
        return "the decision is not feasible"
    if abs(value - true) > noise + precision * abs(true):
        return f"it prices its decision at {value!r}, and brute force at {true!r}"
    if result.bound is not None and brute.sign * result.bound > best + noise:
        return f"its bound {result.bound!r} is beyond the optimum {best!r}"
    if result.guarantee is not None and value > result.guarantee * (best + noise):
        return f"its guarantee {result.guarantee!r} does not hold"
    exact = result.status == "solved" and result.method in ("exact", "compact", "cardinality", "two-solve")
    return (
        f"{value!r} is not within the gap of {best!r}"
        if exact and value > best + case.gap * abs(value) + noise
        else None
    )
