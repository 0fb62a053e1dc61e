"""What every kind of support provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from engine.arrays import Flags, Floats, Indices
from engine.checks import fields
from engine.checks.errors import InputError
from engine.risk import tail_of, tail_weights
from engine.run import Run

# A point may break a row or leave an ellipsoid by this share, which is what writing numbers to a file can lose.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Tail:
    """The costliest share α of a distribution, as m atoms.

    Atom k has moved by `distances[k]` from sample `samples[k]` to `points[k]`. The `weights` sum to 1.
    """

    samples: Indices
    weights: Floats
    points: Floats
    distances: Floats

    @classmethod
    def of_samples(cls, costs: Floats, x: Floats, alpha: float) -> "Tail":
        """The samples' own tail, where nothing moves."""
        weights = tail_weights(len(costs), alpha)
        samples = tail_of(costs @ x, weights)
        return cls(samples, weights, costs[samples], np.zeros(len(samples)))

    def within(self, reach: float, origins: Floats) -> "Tail":
        """The tail drawn back towards its samples' `origins`, if rounding has taken it beyond `reach`."""
        if (spent := self.weights @ self.distances) <= reach:
            return self
        points = origins + (self.points - origins) * reach / spent
        return Tail(self.samples, self.weights, points, self.distances * reach / spent)

    @cached_property
    def mean(self) -> Floats:
        """The paper's ζ: its product with the decision is the CVaR."""
        return self.weights @ self.points


@dataclass(frozen=True)
class Support(fields.Kind, ABC):
    """A support as the user states it: by its numbers, or by a margin around the samples."""

    @abstractmethod
    def _region(self, elements: tuple[str, ...], costs: Floats) -> "Region": ...

    def fit(self, elements: tuple[str, ...], costs: Floats) -> "Region":
        """The support in numbers, for these samples (N, n). Refuses a sample that lies outside it."""
        region = self._region(tuple(elements), costs)
        inside = region.contains(costs)
        if not inside.all():
            row = int(np.argmin(inside))
            raise InputError(
                f"Sample row {row + 1} lies outside the support: {region.why_outside(costs[row], elements)}."
            )
        return region


class Region(ABC):
    """A convex set of cost vectors, within `lower` and `upper`."""

    bounded: ClassVar[bool] = True

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper

    def contains(self, points: Floats) -> Flags:
        """Whether each of the points (m, n) lies in the set."""
        inside: Flags = np.all((self.lower <= points) & (points <= self.upper), axis=1)
        return inside

    def why_outside(self, point: Floats, elements: tuple[str, ...]) -> str:
        column = int(np.argmax((point < self.lower) | (point > self.upper)))
        above = point[column] > self.upper[column]
        side, bound = ("above its upper", self.upper[column]) if above else ("below its lower", self.lower[column])
        return f"'{elements[column]}' is {point[column]:.12g}, {side} bound of {bound:.12g}"

    @abstractmethod
    def worst_tail(self, costs: Floats, x: Floats, alpha: float, reach: float, norm: float, run: Run) -> Tail:
        """The costliest tail for `x` in [0, 1]ⁿ whose atoms lie `reach` = ε/α > 0 from their samples on average.

        Once `run` is stopped, a tail that is merely within reach may be returned.
        """

    @abstractmethod
    def outline(self, first: int, second: int) -> Floats | None:
        """The corners (k, 2) of the set's projection onto two elements, or None if it is unbounded."""

    @abstractmethod
    def explicit(self, elements: tuple[str, ...]) -> Support:
        """The same set as a support with its numbers written out."""


def optional_numbers(values: object, what: str) -> dict[str, float] | None:
    return None if values is None else fields.by_name(values, what, fields.number)


def optional_margin(margin: object, what: str = "The margin") -> float | None:
    return None if margin is None else fields.number(margin, what, low=0)


def lower_bounds(given: Mapping[str, float] | None, elements: tuple[str, ...], costs: Floats) -> Floats:
    """The given lower bounds, and elsewhere 0, or the smallest sample where that is negative."""
    return fields.vector(given or {}, elements, "the lower bounds", default=np.minimum(costs.min(axis=0), 0))


def named(elements: tuple[str, ...], values: Floats) -> dict[str, float]:
    return dict(zip(elements, values.tolist(), strict=True))
