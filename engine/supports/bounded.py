"""What boxes, polytopes and ellipsoids share."""

import math

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.risk import Metric, Risk
from engine.rows import RowBlock
from engine.run import Run
from engine.supports.base import Region, Tail
from engine.supports.frame import Sides, unless_quick
from engine.supports.nearest import nearest
from engine.supports.transport import Transport

# Where rounding leaves a point outside the set, these shares of its move are tried in turn.
_RETREATS = (1 - 1e-8, 1 - 1e-6, 1 - 1e-3, 0.0)


class BoundedRegion(Region):
    """A box, cut by `sides`. `inner` is any point of it, and `extent` a box around it that may be tighter.

    The methods that take a run raise StoppedError if it stops while they need a solver.
    """

    #: For a polyhedron, its rows beside the bounds; None for a curved set.
    rows: RowBlock | None

    def __init__(self, lower: Floats, upper: Floats, inner: Floats) -> None:
        super().__init__(lower, upper)
        self.inner, self.extent = inner.clip(lower, upper), (lower, upper)

    def sides(self, origins: Floats) -> Sides:
        """What limits a move from each of these points of the set, beside the bounds."""
        return Sides(sparse.csr_array((0, len(self.upper))), np.zeros((len(origins), 0)), [])

    def share_inside(self, origins: Floats, shifts: Floats, lenient: bool) -> Floats:
        """How much of each shift, at most all, stays within the sides. A solver's noise needs `lenient`."""
        return np.ones(len(shifts))

    def inequalities(self) -> tuple[Floats, Floats]:
        """A polyhedron as (C, d) with Cξ ≤ d, each row of C with a largest term of 1."""
        assert self.rows is not None
        eye, matrix = np.eye(len(self.upper)), self.rows.matrix.toarray()
        normals = np.vstack([eye, -eye, matrix, -matrix])
        limits = np.r_[self.upper, -self.lower, self.rows.upper, -self.rows.lower]
        sizes = abs(normals).max(axis=1)
        kept = np.isfinite(limits) & (sizes > 0)
        return normals[kept] / sizes[kept, None], limits[kept] / sizes[kept]

    def moved(self, origins: Floats, shifts: Floats, lenient: bool = True) -> Floats:
        """The origins plus their shifts, drawn back until they truly lie in the set."""
        shifts = np.clip(shifts, self.lower - origins, self.upper - origins)
        shifts *= self.share_inside(origins, shifts, lenient)[:, None]
        points = self._added(origins, shifts)
        for share in _RETREATS:
            outside: Flags = ~self.contains(points)
            if not outside.any():
                break
            points[outside] = self._added(origins[outside], share * shifts[outside])
        return points

    def _added(self, origins: Floats, shifts: Floats) -> Floats:
        """Rounded towards the origins, as the last digit of a huge cost can be a long way."""
        points = origins + shifts
        beyond = abs(points - origins) > abs(shifts) * (1 + 1e-12)
        points[beyond] = np.nextafter(points[beyond], origins[beyond])
        return points.clip(self.lower, self.upper)

    def farthest(self, direction: Floats, run: Run | None = None) -> Floats:
        """A point that maximises direction · ξ: where one sample goes if it can go anywhere."""
        anywhere = Metric(math.inf, self.extent[1] - self.extent[0])
        transport = Transport(self, self.inner[None], direction, Risk.even(1, 1.0), 2.0, anywhere)
        return transport.worst_tail(run or Run()).mean

    def nearest(self, target: Floats, norm: float, run: Run | None = None) -> Floats:
        """A point at the least distance from `target`."""
        return nearest(self, target, norm, run or Run())

    def peak(self, element: int, run: Run | None = None) -> float:
        """The largest cost that one element can have."""
        return float(self.farthest(np.eye(1, len(self.upper), element)[0], run)[element])

    def peaks(self, run: Run | None = None) -> Floats:
        """Every element's peak."""
        run, peaks = run or Run(), []
        for element in range(len(self.upper)):
            unless_quick(run, element * len(self.upper) * 10).check()
            peaks.append(self.peak(element, run))
        return np.array(peaks)

    def strengthened(self, origins: Floats, distances: Floats, points: Floats, metric: Metric) -> Floats:
        """Points as costly for every decision as these, and no farther from their origins.

        Under norm ∞ every cost can rise as far as the one that moves most, until a side is in the way.
        """
        if metric.norm < math.inf:
            return points
        highest = np.minimum(origins + np.outer(distances, metric.scales), self.upper)
        return self.moved(points, np.maximum(highest - points, 0), lenient=False)

    def worst_tail(self, costs: Floats, x: Floats, risk: Risk, reach: float, metric: Metric, run: Run) -> Tail:
        return Transport(self, costs, x, risk, reach, metric).worst_tail(run)

    def outline(self, first: int, second: int) -> Floats:
        """Found from outside in: push each edge outwards until it lies on the boundary."""
        pair = [first, second]
        width = (self.extent[1] - self.extent[0])[pair]
        width[width == 0] = 1

        def corner(normal: Floats) -> Floats:
            direction = np.zeros(len(self.upper))
            np.add.at(direction, pair, normal / width * width.min())
            return self.farthest(direction)[pair]

        def between(start: Floats, end: Floats, depth: int) -> list[Floats]:
            along = (end - start) / width
            if depth == 0 or np.hypot(*along) < 1e-4:
                return []
            normal = np.array([along[1], -along[0]]) / np.hypot(*along)
            middle = corner(normal)
            if normal @ ((middle - start) / width) < 1e-4:
                return []
            return [*between(start, middle, depth - 1), middle, *between(middle, end, depth - 1)]

        corners = [corner(np.array(normal, float)) for normal in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
        edges = zip(corners, [*corners[1:], corners[0]], strict=True)
        return np.array([point for start, end in edges for point in (start, *between(start, end, 4))])


def bounded(region: Region) -> BoundedRegion:
    """The region of a study that a method has already found to be bounded."""
    assert isinstance(region, BoundedRegion)
    return region
