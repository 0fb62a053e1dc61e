"""The master program of the tuned method, kept alive in HiGHS.

    minimise  t + λ · reach + Σ u_i / (αN)     over feasible x, λ ≥ 0, u ≥ 0
    with      u_i + t ≥ ξ·x − λ ‖ξ − s_i‖_q     for each sample i and each ξ met so far

Every row holds at every radius, so rows are kept from one solve to the next. With many samples, a group of them
shares one u, and its rows are weighted sums of theirs.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.ball import Ball
from engine.risk import dual_order, lengths
from engine.rows import RowBlock
from engine.run import Run
from engine.search.feasible import decision_model, other_than
from engine.solver.highs import LiveProgram, Vertex
from engine.solver.modelling import Program, dot, total
from engine.study import Study
from engine.supports.base import Tail
from engine.supports.lifting import Band, lifted_rows

_LONG_TAIL, _GROUPS_FOR_SHORT_TAIL, _GROUPS_FOR_LONG_TAIL = 64, 512, 8
_MANY_ROWS = 200
# A cost of this many units bars its element anyway, and lowering a cost keeps a row valid.
HIGHEST_COST = 1e7


@dataclass(frozen=True)
class Goal:
    """Minimise weight · V(x) + linear · x, where V is the worst-case CVaR at this radius."""

    radius: float = 0.0
    weight: float = 1.0
    linear: Floats | float = 0.0

    def slope(self, tail: Tail) -> Floats:
        """Costs under which no decision costs more than its objective, and the tail's own decision as much."""
        return self.weight * tail.mean + self.linear


class Master:
    """Its columns are x, the problem's other variables, λ (at index `own`), t and u."""

    def __init__(self, study: Study, ball: Ball, unit: float, run: Run) -> None:
        self.ball, self.unit, self.run = ball, unit, run
        rows, self.elements = ball.costs.shape
        self.size = ball.risk.size
        self.groups = min(rows, _GROUPS_FOR_SHORT_TAIL if self.size <= _LONG_TAIL else _GROUPS_FOR_LONG_TAIL)
        model, _ = decision_model(study, run)
        self.own = len(model.variables)
        self.highest_price = float(
            lengths(np.sort(ball.metric.scales)[::-1][: study.problem.fixed_size()], dual_order(ball.metric.norm))
        )
        self.band: Band | None = None
        model.variable("price", 0, self.highest_price)
        threshold, excess = model.variable("t", None), model.vector("u", self.groups)
        self.shared = self.groups < rows
        model.minimise(
            dot([1.0], [threshold]) + (total(excess) / self.size if self.shared else dot(ball.risk.caps, excess))
        )
        self.base = model.program()
        self.cost = self.base.cost
        self.lower, self.upper = self.base.lower[: self.elements], self.base.upper[: self.elements]
        self.live = LiveProgram(self.base, run)
        self.rows = np.zeros((0, len(self.cost)))
        self.lower_sides = np.zeros(0)
        self.idle, self.lifted = np.zeros(0, int), np.zeros(0, bool)

    def aim(self, goal: Goal) -> None:
        self.cost = goal.weight * self.base.cost
        self.cost[: self.elements] = np.minimum(goal.linear / self.unit, HIGHEST_COST)
        self.cost[self.own] = goal.weight * self.ball.reach(goal.radius) / self.unit
        self.live.set_cost(self.cost)

    def confine(self, band: Band | None) -> None:
        """Keep λ within a band, where lifted rows can be used. Those of a band that does not hold it are dropped."""
        if self.band is not None and (band is None or band[0] < self.band[0] or band[1] > self.band[1]):
            self._drop(self.lifted)
        self.band = band
        self.base.lower[self.own], self.base.upper[self.own] = band or (0.0, self.highest_price)
        self.live.set_bounds(self.base.lower, self.base.upper)

    def decision(self, point: Floats) -> Floats:
        """A point's x, without the solver's noise."""
        return point[: self.elements].clip(0, 1).round(9)

    def separate(self, point: Floats, goal: Goal) -> tuple[int, float, Floats]:
        """Add the rows that a point breaks most. Returns how many, the objective there, and its slope in x."""
        ball, x, price = self.ball, self.decision(point), float(point[self.own])
        if self.band is None:
            tail = ball.strengthened(ball.worst_tail(x, goal.radius, self.run))
            return self.add_tail(tail, point), float(goal.slope(tail) @ x) / self.unit, goal.slope(tail)
        tail, offsets = lifted_rows(ball.costs, ball.region.upper, x, price, self.band, ball.risk, ball.metric)
        rest = price * ball.reach(goal.radius) + tail.weights @ (offsets - price * tail.distances)
        value = float(goal.slope(tail) @ x + goal.weight * rest) / self.unit
        return self.add_tail(tail, point, offsets), value, np.maximum(goal.slope(tail), ball.region.lower)

    def add_tail(self, tail: Tail, at: Floats | None = None, offsets: Floats | None = None) -> int:
        """Add a tail's rows, or only those that the point `at` breaks. Returns how many."""
        ones, groups = np.ones(len(tail.samples)), tail.samples % self.groups
        terms = np.column_stack(
            [-tail.points, tail.distances, self.unit * ones, 0 * ones if offsets is None else offsets]
        )
        terms /= self.unit
        if self.shared:
            members, groups = groups, np.unique(groups)
            terms = (groups[:, None] == members) * (tail.weights * self.size) @ terms
        masses = terms[:, -2:-1]
        rows = np.zeros((len(terms), len(self.cost)))
        rows[:, : self.elements] = np.maximum(terms[:, :-3], -HIGHEST_COST * masses)
        rows[:, self.own : self.own + 2] = terms[:, -3:-1]
        rows[np.arange(len(rows)), self.own + 2 + groups] = 1
        rows, lower = rows / np.maximum(masses, 1), terms[:, -1] / np.maximum(masses[:, 0], 1)
        broken = np.ones(len(rows), bool) if at is None else rows @ at < lower - 1e-6
        return self._add(rows[broken], lower[broken], lifted=offsets is not None)

    def add_cuts(self, cuts: RowBlock | None) -> int:
        """Add rows over x alone, each with an upper side only."""
        if cuts is None:
            return 0
        rows = np.zeros((len(cuts), len(self.cost)))
        rows[:, : self.elements] = -cuts.matrix.toarray()
        return self._add(rows, -cuts.upper, lifted=False)

    def _add(self, rows: Floats, lower: Floats, lifted: bool) -> int:
        if len(rows):
            self.live.add_rows(rows, lower)
            self.rows, self.lower_sides = np.vstack([self.rows, rows]), np.concatenate([self.lower_sides, lower])
            self.idle = np.concatenate([self.idle, np.zeros(len(rows), int)])
            self.lifted = np.concatenate([self.lifted, np.full(len(rows), lifted)])
        return len(rows)

    def drop_idle(self, patience: int) -> None:
        """Drop the added rows that have been slack at this many optima running."""
        self._drop(self.idle >= patience)

    def thin(self) -> None:
        """Drop the idler half of the added rows, once there are so many that they slow every relaxation."""
        if len(self.rows) > _MANY_ROWS + 2 * self.groups:
            self._drop(self.idle > np.median(self.idle))

    def _drop(self, dropped: Flags) -> None:
        if dropped.any():
            self.live.delete_rows(len(self.base.rows) + np.flatnonzero(dropped))
            self.rows, self.lower_sides = self.rows[~dropped], self.lower_sides[~dropped]
            self.idle, self.lifted = self.idle[~dropped], self.lifted[~dropped]

    def relaxed(self, lower: Floats, upper: Floats) -> Vertex | None:
        """The linear relaxation's optimum with x within these bounds."""
        self.live.set_bounds(lower, upper)
        vertex = self.live.solve()
        if vertex is not None:
            self.idle = (self.idle + 1) * (self.rows @ vertex.point - self.lower_sides > 1e-5)
        return vertex

    def program(self, lower: Floats, upper: Floats, ruled_out: list[Floats]) -> Program:
        """The integer program of the rows so far, with x within these bounds and none of the decisions ruled out."""
        base, used = self.base, np.ones(len(self.cost), bool)
        used[: self.elements] = upper > 0
        added = RowBlock(sparse.csr_array(self.rows * used), self.lower_sides, np.full(len(self.rows), np.inf))
        blocks = [base.rows, added, *(other_than(point, self.elements) for point in ruled_out)]
        lower, upper = np.r_[lower, base.lower[self.elements :]], np.r_[upper, base.upper[self.elements :]]
        return replace(base, cost=self.cost, lower=lower, upper=upper, rows=RowBlock.stacked(blocks, len(self.cost)))
