"""No upper limit on any cost."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.risk import lengths
from engine.run import Run
from engine.supports.base import Region, Support, Tail, lower_bounds


@dataclass(frozen=True)
class Unrestricted(Support):
    """Any cost can rise without limit."""

    kind = "unrestricted"

    def _region(self, elements: tuple[str, ...], costs: Floats) -> Region:
        return Orthant(lower_bounds(None, elements, costs), np.full(len(elements), np.inf))


class Orthant(Region):
    bounded = False

    def worst_tail(self, costs: Floats, x: Floats, alpha: float, reach: float, norm: float, run: Run) -> Tail:
        """Move the samples' tail where x gains most per distance, which adds reach · ‖x‖_q′ (Theorem 3)."""
        tail = Tail.of_samples(costs, x, alpha)
        if not x.any():
            return tail
        direction = (x == x.max()) * 1.0 if norm == 1 else np.where(x > 0, (x / x.max()) ** (1 / (norm - 1)), 0)
        points = tail.points + reach * direction / lengths(direction, norm)
        return Tail(tail.samples, tail.weights, points, tail.distances + reach)

    def outline(self, first: int, second: int) -> None:
        return None

    def explicit(self, elements: tuple[str, ...]) -> Support:
        return Unrestricted()
