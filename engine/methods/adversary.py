"""The paper's adversary: the worst distribution of N equal atoms, when the tail is l whole samples.

    maximise  Σ y_i ξ_i·x / l     with   Σ ‖ξ_i − s_i‖_q ≤ Nε,   Σ y_i = l,   ξ_i ∈ Ξ,   y_i ∈ {0, 1}

With the shift δ_i = y_i (ξ_i − s_i), the objective is linear and ξ_i ∈ Ξ becomes y_i s_i + δ_i ∈ y_i Ξ.
"""

import heapq
import math

import numpy as np

from engine.arrays import Floats, Indices
from engine.checks.errors import SolverError
from engine.risk import tail_count
from engine.run import Run
from engine.solver.highs import solve_integer
from engine.solver.modelling import Model, Variable, dot, total
from engine.study import Study
from engine.supports.base import Tail
from engine.supports.bounded import bounded
from engine.supports.box import BoxRegion
from engine.supports.transport import Transport


class Adversary:
    """Finds the worst equal-atom tail of a decision, within the run's gap. Once the run is stopped it gives None."""

    def __init__(self, study: Study, run: Run) -> None:
        self.study, self.run, self.region = study, run, bounded(study.region)
        self.count, self.reach = tail_count(len(study.costs), study.alpha), study.ball.reach(study.radius)
        self.gap = max(run.gap / 10, 1e-8)

    def worst_tail(self, x: Floats) -> Tail | None:
        study = self.study
        if self.reach == 0 or not x.any():
            return Tail.of_samples(study.costs, x, study.ball.risk)
        transport = Transport(self.region, study.costs, x, study.ball.risk, self.reach, study.ball.metric)
        if self.count in (1, len(study.costs)):
            return self._convex(transport)
        if self.region.rows is not None and study.norm in (1, math.inf):
            return self._linear(x)
        return self._branch(transport)

    def _convex(self, transport: Transport) -> Tail | None:
        """One convex program when the tail is all samples, and one per sample when it is one."""
        tails = []
        for samples in np.arange(len(transport.costs)).reshape(-1, self.count):
            if self.run.stopped:
                return None
            tails.append(transport.solve(samples).tail)
        return max(tails, key=lambda tail: float(tail.mean @ transport.x))

    def _linear(self, x: Floats) -> Tail | None:
        """A mixed integer program. On a box only the chosen costs move, and only upwards."""
        costs, unit, on_box = self.study.costs, self.region.unit, isinstance(self.region, BoxRegion)
        moving = np.flatnonzero(x) if on_box else np.arange(len(x))
        normals, limits = self.region.inequalities()
        if on_box:
            normals, limits = np.eye(len(x))[moving], self.region.upper[moving]
        metric = self.study.ball.metric
        scales = metric.scales[moving]
        rows = [(np.flatnonzero(normal), normal[normal != 0]) for normal in normals[:, moving] * scales]
        model = Model()
        y = model.vector("y", len(costs), 0, 1, integer=True)
        shifts = [model.vector(f"shift_{i}", len(moving), 0 if on_box else None) for i in range(len(costs))]
        for y_i, shift, rooms in zip(y, shifts, np.maximum(limits - costs @ normals.T, 0) / unit, strict=True):
            for (columns, values), room in zip(rows, rooms, strict=True):
                model.require(dot([*values, -room], [*(shift[column] for column in columns), y_i]) <= 0)
        distances = [self._distance(model, i, shift, signed=not on_box) for i, shift in enumerate(shifts)]
        model.require(total(part for parts in distances for part in parts) <= self.count * self.reach / unit)
        model.require(total(y) == self.count)
        flat = [variable for shift in shifts for variable in shift]
        model.minimise(dot(-np.r_[costs @ x / unit, np.tile(x[moving] * scales, len(costs))], y + flat))
        answer = solve_integer(model.program(), self.run, gap=self.gap, options={"mip_feasibility_tolerance": 1e-8})
        if not answer.finished:
            return None
        if not answer.solutions:
            raise SolverError("HiGHS found no worst distribution: the costs span too many orders of magnitude.")
        solution = answer.solutions[-1]
        samples = np.flatnonzero(solution[: len(y)] > 0.5)
        points = costs[samples]
        points[:, moving] += unit * scales * solution[len(y) : len(y) + len(flat)].reshape(len(y), -1)[samples]
        points = self.region.pulled_in(costs[samples], points)
        weights = np.full(self.count, 1 / self.count)
        return Tail(samples, weights, points, metric.lengths(points - costs[samples]))

    def _distance(self, model: Model, i: int, shift: list[Variable], signed: bool) -> list[Variable]:
        """Variables whose sum is at least the shift's norm."""
        if self.study.norm == 1 and not signed:
            return shift
        sizes = model.vector(f"size_{i}", len(shift) if self.study.norm == 1 else 1)
        for j, part in enumerate(shift):
            for sign in (1, -1) if signed else (1,):
                model.require(dot((sign, -1), (part, sizes[j % len(sizes)])) <= 0)
        return sizes

    def _branch(self, transport: Transport) -> Tail | None:
        """Branch and bound on the fractional y_i of the conic relaxation, best bound first."""
        best, value = None, -math.inf
        nodes: list[tuple[float, int, int, Indices]] = [(-math.inf, 0, 0, np.arange(len(transport.costs)))]
        made = 0
        while nodes and (best is None or -nodes[0][0] > value + self.gap * abs(value)):
            if self.run.stopped:
                return None
            _, _, whole, samples = heapq.heappop(nodes)
            if whole == self.count:
                samples = samples[:whole]
            plan = transport.solve(samples, whole)
            rounded = transport.solve(samples[np.argsort(-plan.shares)[: self.count]]).tail
            if rounded.mean @ transport.x > value:
                best, value = rounded, float(rounded.mean @ transport.x)
            if len(samples) > self.count:
                split = whole + np.argmin(abs(plan.shares[whole:] - 0.5))
                bound, rest = float(plan.tail.mean @ transport.x), np.delete(samples, split)
                heapq.heappush(nodes, (-bound, made := made + 1, whole + 1, np.r_[samples[split], rest]))
                heapq.heappush(nodes, (-bound, made := made + 1, whole, rest))
        return best
