"""The worst case on any bounded convex support, as one conic program.

Choose how much p_i of each sample enters the tail, and its shift y_i, to

    maximise Σ (p_i s_i + y_i)·x / size   with   Σ p_i = size,   Σ ‖y_i‖_q ≤ size · reach,   p_i s_i + y_i ∈ p_i Ξ

where size = max(αN, 1), and p_i is at most 1, or as much as the row weighs. The atoms are s_i + y_i / p_i. With
scales d, the variables are y_i / d.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from engine.arrays import Floats, Indices
from engine.checks.errors import SolverError
from engine.risk import Metric, Risk
from engine.run import Run
from engine.solver import conic
from engine.supports.base import Tail

# Shares of the tail's cost: the distance between its bounds that is aimed for, and the most that is put up with.
_AIM, _WORST = 2e-8, 3e-6


class ConicSet(Protocol):
    inner: Floats
    unit: float

    @property
    def cones(self) -> conic.Cones: ...

    def pulled_in(self, origins: Floats, points: Floats) -> Floats: ...


@dataclass(frozen=True)
class Plan:
    """A solution over some samples: its tail, each sample's p_i, and a proven cap on h_i for every sample."""

    tail: Tail
    shares: Floats
    price: float
    caps: Floats
    error: float


def _copies(matrix: sparse.csr_array, top: int, starts: Indices) -> tuple[Floats, Indices, Indices]:
    """The entries of copies of a matrix, stacked from the row `top` down, each beginning at one of the `starts`."""
    one, tops = matrix.tocoo(), top + matrix.shape[0] * np.arange(len(starts))
    return np.tile(one.data, len(starts)), (tops[:, None] + one.row).ravel(), (starts[:, None] + one.col).ravel()


class Transport:
    def __init__(self, region: ConicSet, costs: Floats, x: Floats, risk: Risk, reach: float, metric: Metric) -> None:
        self.region, self.costs, self.x, self.risk, self.reach, self.metric = region, costs, x, risk, reach, metric
        self.size, self.most = risk.size, risk.size * risk.caps
        self.totals = costs @ x

    def worst_tail(self, run: Run) -> Tail:
        """Solve over the costliest samples only, and add others until the duals prove that none would enter."""
        count, ranked = len(self.risk.tail(self.totals)[0]), np.argsort(-self.totals)
        samples = ranked[self.most[ranked] > 0][: count + 2 + count // 4]
        while True:
            run.check()
            plan = self.solve(samples)
            entering, _ = self.risk.tail(np.where(np.isin(np.arange(len(ranked)), samples), plan.caps, -np.inf))
            wanted = np.setdiff1d(np.flatnonzero((plan.caps > plan.caps[entering].min()) & (self.most > 0)), samples)
            upper = plan.price * self.reach + self.risk.of(plan.caps)
            if not wanted.size or self._error(plan.tail, upper) <= max(_AIM, 2 * plan.error):
                return plan.tail
            samples = np.r_[samples, wanted[np.argsort(-plan.caps[wanted])][: max(len(samples) // 2, 4)]]

    def _error(self, tail: Tail, upper: float) -> float:
        scale = max(float(np.abs(tail.mean) @ self.x), 1e-3 * self.region.unit)
        return float(upper - tail.mean @ self.x) / scale

    def solve(self, samples: Indices, whole: int = 0) -> Plan:
        """The best plan over these samples, of which the first `whole` must enter the tail whole."""
        best = None
        for _, point, duals in conic.attempts(*self._program(samples, whole)):
            plan = self._plan(samples, whole, point, duals)
            best = plan if best is None or plan.error < best.error else best
            if best.error <= 10 * _AIM:
                break
        if best is None or not best.error <= _WORST:
            raise SolverError("Clarabel could not find the worst case accurately. Try norm 1, 2 or infinity.")
        return best

    def _program(self, samples: Indices, whole: int) -> tuple[Floats, conic.Cones]:
        """The variables are every p_i, then each sample's (y_i, r_i, …) of its norm cone."""
        count, elements, own, unit = len(samples), len(self.x), self.region.cones, self.region.unit
        ball = conic.norm_cone(elements, self.metric.norm)
        width, each = ball.matrix.shape[1], np.arange(count)
        rooms = own.rhs - (self.costs[samples] - self.region.inner) / unit @ own.matrix.T
        starts, last = count + width * each, rooms.size + count * len(ball.rhs)
        # The matrix is written as (values, rows, columns): SciPy's block helpers take three times as long.
        entries = [
            (-rooms.ravel(), np.arange(rooms.size), each.repeat(rooms.shape[1])),
            _copies(sparse.csr_array(own.matrix * self.metric.scales), 0, starts),
            _copies(ball.matrix, rooms.size, starts),
            (np.ones(count), np.full(count, last), starts + elements),
            (np.ones(count), last + 1 + each, each),
            (-np.ones(count), last + 1 + count + each, each),
            (np.ones(count), np.full(count, last + 1 + 2 * count), each),
        ]
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        limits = np.r_[self.size * self.reach / unit, self.most[samples], -1.0 * (each < whole), self.size]
        kinds = [*own.kinds] * count + [*ball.kinds] * count + [("nonnegative", 2 * count + 1), ("zero", 1)]
        rhs = np.r_[np.zeros(last), limits]
        gains = (self.totals[samples] - self.totals[samples].mean()) / unit
        cost = -np.r_[gains, np.tile(np.r_[self.x * self.metric.scales, np.zeros(width - elements)], count)]
        return cost, conic.Cones(sparse.csr_array((values, (rows, columns)), (len(rhs), len(cost))), rhs, kinds)

    def _plan(self, samples: Indices, whole: int, point: Floats, duals: Floats) -> Plan:
        count, region = len(samples), self.region
        shares = np.clip(point[:count], 0, self.most[samples])
        shifts = region.unit * self.metric.scales * point[count:].reshape(count, -1)[:, : len(self.x)]
        tail = self._tail(samples, shares, shifts)
        # For multipliers z of the support's cones, g = zA has g·ξ ≤ z·b on the support. So once λ ≥ ‖x − g‖_q′,
        # every sample has h_i ≤ (x − g)·s_i + z·b, whichever sample's multipliers z are.
        multipliers = duals[: count * len(region.cones.rhs)].reshape(count, -1)
        normals = multipliers @ region.cones.matrix
        ceilings = region.unit * (multipliers @ region.cones.rhs) + normals @ region.inner
        caps = (self.costs @ (self.x - normals).T + ceilings).min(axis=1)
        price = float(self.metric.dual(self.x - normals).max())
        ranked = np.r_[samples[:whole], samples[whole:][np.argsort(-caps[samples[whole:]])]]
        most = self.most[ranked]
        upper = price * self.reach + np.clip(self.size - (np.cumsum(most) - most), 0, most) @ caps[ranked] / self.size
        return Plan(tail, shares, price, caps, self._error(tail, upper))

    def _tail(self, samples: Indices, shares: Floats, shifts: Floats) -> Tail:
        """Clarabel's numbers as a tail that keeps every limit exactly."""
        kept = shares > 1e-9
        origins, shares = self.costs[samples[kept]], shares[kept]
        points = self.region.pulled_in(origins, origins + shifts[kept] / shares[:, None])
        shares = shares * min(self.size / shares.sum(), 1)
        if (spare := self.most[samples[kept]] - shares).any():
            shares = shares + (self.size - shares.sum()) * spare / spare.sum()
        tail = Tail(samples[kept], shares / shares.sum(), points, self.metric.lengths(points - origins))
        return tail.within(self.reach, origins)
