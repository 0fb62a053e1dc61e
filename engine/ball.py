"""The Wasserstein balls around the samples, and the worst case of a decision in them."""

import math
from dataclasses import dataclass

from engine.arrays import Floats
from engine.run import Run
from engine.supports.base import Region, Tail
from engine.supports.bounded import BoundedRegion
from engine.supports.box import BoxRegion


@dataclass(frozen=True)
class Ball:
    """The distributions on `region` near the samples `costs` (N, n), judged by CVaR at level `alpha`."""

    costs: Floats
    region: Region
    alpha: float
    norm: float

    @property
    def lifts(self) -> bool:
        """Whether the rows of `engine.supports.lifting` apply."""
        return isinstance(self.region, BoxRegion) and 1 < self.norm < math.inf

    def reach(self, radius: float) -> float:
        """How far the tail can move on average: ε/α, as far as the support allows."""
        if isinstance(self.region, BoundedRegion):
            return min(radius / self.alpha, self.region.diameter(self.norm))
        return radius / self.alpha

    def worst_tail(self, x: Floats, radius: float, run: Run | None = None) -> Tail:
        """The tail of a worst distribution for `x` in [0, 1]ⁿ. With a `run` that stops, it may fall short."""
        reach = self.reach(radius)
        if reach == 0 or not x.any():
            return Tail.of_samples(self.costs, x, self.alpha)
        return self.region.worst_tail(self.costs, x, self.alpha, reach, self.norm, run or Run())

    def strengthened(self, tail: Tail) -> Tail:
        """The tail with the costs outside its decision raised too, where that takes no further distance."""
        if not isinstance(self.region, BoundedRegion):
            return tail
        points = self.region.strengthened(self.costs[tail.samples], tail.distances, tail.points, self.norm)
        return Tail(tail.samples, tail.weights, points, tail.distances)
