"""The master program of the tuned method, kept alive in HiGHS.

    minimise  t + λ · reach + Σ u_i / (αN)     over feasible x, λ ≥ 0, u ≥ 0
    with      u_i + t ≥ ξ·x − λ ‖ξ − s_i‖_q     for each sample i and each ξ met so far

Every row holds at every radius, so rows are kept from one solve to the next. With many samples, a group of them
shares one u, and its rows are weighted sums of theirs.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.ball import Ball
from engine.risk import dual_norm_of_size, tail_size
from engine.rows import RowBlock
from engine.run import Run
from engine.search.feasible import decision_model, other_than
from engine.solver.highs import LiveProgram, Vertex
from engine.solver.modelling import Program, dot, total
from engine.study import Study
from engine.supports.base import Tail

_LONG_TAIL, _GROUPS_FOR_SHORT_TAIL, _GROUPS_FOR_LONG_TAIL = 64, 512, 8
# A cost of this many units bars its element anyway, and lowering a cost keeps a row valid.
_HIGHEST_COST = 1e7


class Master:
    def __init__(self, study: Study, ball: Ball, unit: float, run: Run) -> None:
        self.ball, self.unit = ball, unit
        rows, self.elements = ball.costs.shape
        self.size = max(tail_size(rows, ball.alpha), 1.0)
        self.groups = min(rows, _GROUPS_FOR_SHORT_TAIL if self.size <= _LONG_TAIL else _GROUPS_FOR_LONG_TAIL)
        model, _ = decision_model(study)
        self.own = len(model.variables)
        model.variable("price", 0, dual_norm_of_size(self.elements, ball.norm))
        threshold, excess = model.variable("t", None), model.vector("u", self.groups)
        model.minimise(dot([1.0], [threshold]) + total(excess) / self.size)
        self.base = model.program()
        self.cost = self.base.cost
        self.lower, self.upper = self.base.lower[: self.elements], self.base.upper[: self.elements]
        self.live = LiveProgram(self.base, run)
        self.rows = np.zeros((0, len(self.cost)))
        self.lower_sides = np.zeros(0)
        self.idle = np.zeros(0, int)

    def aim(self, reach: float, weight: float, linear: Floats | float) -> None:
        """Minimise weight · V + linear · x."""
        self.cost = weight * self.base.cost
        self.cost[: self.elements] = np.minimum(linear / self.unit, _HIGHEST_COST)
        self.cost[self.own] = weight * reach / self.unit
        self.live.set_cost(self.cost)

    def add_tail(self, tail: Tail, at: Floats | None = None) -> int:
        """Add a tail's rows, or only those that the point `at` breaks. Returns how many."""
        terms = np.column_stack([tail.points / -self.unit, tail.distances / self.unit, np.ones(len(tail.samples))])
        groups = tail.samples % self.groups
        if self.size > _LONG_TAIL:
            terms = (np.arange(self.groups)[:, None] == groups) * (tail.weights * self.size) @ terms
            groups = np.arange(self.groups)
        rows = np.zeros((len(terms), len(self.cost)))
        rows[:, : self.elements] = np.maximum(terms[:, :-2], -_HIGHEST_COST * terms[:, -1:])
        rows[:, self.own : self.own + 2] = terms[:, -2:]
        rows[np.arange(len(rows)), self.own + 2 + groups] = 1
        if self.size > _LONG_TAIL:
            rows /= np.maximum(terms[:, -1:], 1)
        if at is not None:
            rows = rows[rows @ at < -1e-6]
        return self._add(rows, np.zeros(len(rows)))

    def add_cuts(self, cuts: RowBlock | None) -> int:
        """Add rows over x alone, each with one finite side."""
        if cuts is None:
            return 0
        signs = np.where(np.isfinite(cuts.lower), 1.0, -1.0)
        rows = np.zeros((len(cuts), len(self.cost)))
        rows[:, : self.elements] = signs[:, None] * cuts.matrix.toarray()
        return self._add(rows, np.where(signs > 0, cuts.lower, -cuts.upper))

    def _add(self, rows: Floats, lower: Floats) -> int:
        if len(rows):
            self.live.add_rows(rows, lower)
            self.rows, self.lower_sides = np.vstack([self.rows, rows]), np.concatenate([self.lower_sides, lower])
            self.idle = np.concatenate([self.idle, np.zeros(len(rows), int)])
        return len(rows)

    def drop_idle(self, vertex: Vertex, patience: int) -> None:
        """Drop the added rows that have been slack at this many optima running."""
        slack = self.rows @ vertex.point - self.lower_sides > 1e-5
        self.idle = (self.idle + 1) * slack
        if (dropped := self.idle >= patience).any():
            self.live.delete_rows(len(self.base.rows) + np.flatnonzero(dropped))
            self.rows, self.lower_sides, self.idle = (
                self.rows[~dropped],
                self.lower_sides[~dropped],
                self.idle[~dropped],
            )

    def relaxed(self, lower: Floats, upper: Floats) -> Vertex | None:
        """The linear relaxation's optimum with x within these bounds."""
        self.live.set_bounds(lower, upper)
        return self.live.solve()

    def program(self, lower: Floats, upper: Floats, ruled_out: list[Floats]) -> Program:
        """The integer program of the rows so far, with x within these bounds and none of the decisions ruled out."""
        base, used = self.base, np.ones(len(self.cost), bool)
        used[: self.elements] = upper > 0
        added = RowBlock(sparse.csr_array(self.rows * used), self.lower_sides, np.full(len(self.rows), np.inf))
        blocks = [base.rows, added, *(other_than(point, self.elements) for point in ruled_out)]
        lower, upper = np.r_[lower, base.lower[self.elements :]], np.r_[upper, base.upper[self.elements :]]
        return replace(base, cost=self.cost, lower=lower, upper=upper, rows=RowBlock.stacked(blocks, len(self.cost)))

    def fractional(self, vertex: Vertex) -> Flags:
        x = vertex.point[: self.elements]
        return (x > 1e-6) & (x < 1 - 1e-6)
