"""What boxes, polytopes and ellipsoids share."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import sparse

from engine.arrays import Floats
from engine.risk import Metric, Risk
from engine.rows import RowBlock
from engine.run import Run
from engine.solver import conic
from engine.supports.base import Region, Tail
from engine.supports.transport import Transport


class BoundedRegion(Region):
    """A bounded set, known by its cones. `inner` is any point of it."""

    def __init__(self, lower: Floats, upper: Floats, inner: Floats) -> None:
        super().__init__(lower, upper)
        self.inner = inner
        # Conic programs see (ξ − inner) / unit, as Clarabel's tolerances are absolute.
        self.unit = float(np.mean(upper - inner)) or float(np.mean(upper - lower)) or 1.0

    #: For a polyhedron, its rows beside the bounds; None for a curved set.
    rows: RowBlock | None

    @abstractmethod
    def _cones(self) -> conic.Cones:
        """The set, in terms of (ξ − inner) / unit."""

    def _share_inside(self, origins: Floats, points: Floats) -> Floats:
        """How much of the way from each origin, which lies in the set, to its point stays in the set."""
        return np.ones(len(points))

    @cached_property
    def cones(self) -> conic.Cones:
        return self._cones()

    def _bound_cones(self, sign: int, bounds: Floats) -> conic.Cones:
        return conic.at_most(sign * sparse.eye_array(len(bounds)), sign * (bounds - self.inner) / self.unit)

    def inequalities(self) -> tuple[Floats, Floats]:
        """A polyhedron as (C, d) with Cξ ≤ d, each row of C with a largest term of 1."""
        assert self.rows is not None
        eye, matrix = np.eye(len(self.upper)), self.rows.matrix.toarray()
        normals = np.vstack([eye, -eye, matrix, -matrix])
        limits = np.r_[self.upper, -self.lower, self.rows.upper, -self.rows.lower]
        sizes = abs(normals).max(axis=1)
        kept = np.isfinite(limits) & (sizes > 0)
        return normals[kept] / sizes[kept, None], limits[kept] / sizes[kept]

    def pulled_in(self, origins: Floats, points: Floats) -> Floats:
        """A solver's points, drawn back towards their origins until they truly lie in the set."""
        points = np.clip(points, self.lower, self.upper)
        share = self._share_inside(origins, points)[:, None]
        return np.where(share < 1, np.clip(origins + share * (points - origins), self.lower, self.upper), points)

    def _point(self, scaled: Floats) -> Floats:
        point: Floats = self.pulled_in(self.inner[None], (self.inner + self.unit * scaled)[None])[0]
        return point

    def farthest(self, direction: Floats) -> Floats:
        """A point that maximises direction · ξ."""
        return self._point(conic.minimise(-direction, self.cones))

    def nearest(self, target: Floats, norm: float) -> Floats:
        """A point at the least distance from `target`."""
        size, ball = len(target), conic.norm_cone(len(target), norm)
        extra = ball.matrix.shape[1] - size
        offset = np.r_[(target - self.inner) / self.unit, np.zeros(extra)]
        own = sparse.hstack([self.cones.matrix, sparse.csr_array((len(self.cones.rhs), extra))], format="csr")
        cones = conic.Cones(own, self.cones.rhs, self.cones.kinds)
        cones &= conic.Cones(ball.matrix, ball.matrix @ offset, ball.kinds)
        return self._point(conic.minimise(np.eye(1, size + extra, size)[0], cones)[:size])

    def peak(self, element: int) -> float:
        """The largest cost that one element can have."""
        return float(self.farthest(np.eye(1, len(self.upper), element)[0])[element])

    def strengthened(self, origins: Floats, distances: Floats, points: Floats, metric: Metric) -> Floats:
        """Points as costly for every decision as these, and no farther from their origins."""
        return points

    def worst_tail(self, costs: Floats, x: Floats, risk: Risk, reach: float, metric: Metric, run: Run) -> Tail:
        return Transport(self, costs, x, risk, reach, metric).worst_tail(run)

    def outline(self, first: int, second: int) -> Floats:
        """Found from outside in: push each edge outwards until it lies on the boundary."""
        pair = [first, second]
        width = np.maximum(self.upper - self.lower, 1e-9 * self.unit)[pair]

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
