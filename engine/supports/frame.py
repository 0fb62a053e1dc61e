"""A support as a solver sees it: from some of its points, and with each cost in a unit of its own.

Solvers' tolerances are absolute. Here a move of 1 is as far as a cost can go, however large that cost or its bounds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from engine.arrays import Floats, Indices
from engine.run import Run

# Shares of a decision's own cost: how near a value is meant to come to its dual bound, and how near it must.
AIM, WORST = 1e-7, 3e-6
# Work on at most this many numbers takes a few milliseconds.
_QUICK = 50_000


def unless_quick(run: Run, numbers: int) -> Run:
    """Quick work goes on after a stop, so that a decision that was found in time is not lost for want of its price."""
    return run if numbers > _QUICK else Run()


@dataclass(frozen=True)
class Sides:
    """A shift δ of origin i keeps within the sides while rooms[i] − matrix · δ lies in the cones `kinds`."""

    matrix: sparse.csr_array
    rooms: Floats
    kinds: Sequence[tuple[str, float]]

    @property
    def curved(self) -> bool:
        return any(kind == "second-order" for kind, _ in self.kinds)


class ConvexSet(Protocol):
    inner: Floats
    extent: tuple[Floats, Floats]

    def sides(self, origins: Floats) -> Sides: ...

    def moved(self, origins: Floats, shifts: Floats, lenient: bool = True) -> Floats: ...


def rooms(region: ConvexSet, origins: Floats) -> tuple[Floats, Floats]:
    """How far each cost of each origin can rise, and fall, at most."""
    lower, upper = region.extent
    return np.maximum(upper - origins, 0), np.maximum(origins - lower, 0)


def most_gained(slopes: Floats, up: Floats, down: Floats) -> Floats:
    """The most that each slope times a shift can be, within those rooms."""
    return np.where(slopes > 0, up, -down) * slopes


class Frame:
    """The moves w of m origins, which shift only the `columns`, by units ∘ w.

    Origin i stays in the set while `rooms[i]` − `matrix` · w lies in the cones `kinds`. The rows are the upper bounds,
    the lower bounds and the sides.
    """

    def __init__(self, region: ConvexSet, origins: Floats, columns: Indices, units: Floats) -> None:
        self.columns, self.units, self.sides, size = columns, units, region.sides(origins), len(columns)
        self.up, self.down = (room[:, columns] / units for room in rooms(region, origins))
        self.cut = sparse.csr_array(self.sides.matrix[:, columns] * units)
        self.rooms = np.hstack([self.up, self.down, self.sides.rooms])
        self.kinds = [("nonnegative", 2 * size), *self.sides.kinds]

    def matrix(self) -> sparse.coo_array:
        cut, size = self.cut.tocoo(), len(self.columns)
        each = np.arange(size)
        where = (np.r_[each, size + each, 2 * size + cut.row], np.r_[each, each, cut.col])
        return sparse.coo_array((np.r_[np.ones(size), -np.ones(size), cut.data], where), (self.rooms.shape[1], size))

    def row_sizes(self) -> Floats:
        """What to divide each origin's rows by, so that a side far away is as harmless as it is idle."""
        terms = np.ones(self.rooms.shape[1])
        terms[2 * len(self.columns) :] = abs(self.cut).max(axis=1).toarray().ravel() if self.cut.shape[0] else 0
        sizes: Floats = np.maximum(self.rooms, terms)
        if self.sides.curved:
            sizes[:, 2 * len(self.columns) :] = 1
        return np.where(sizes > 0, sizes, 1.0)

    def split(self, multipliers: Floats) -> tuple[Floats, Floats]:
        """The rows' multipliers as those of the bounds, upper less lower and per unit of w, and those of the sides."""
        size = len(self.columns)
        return multipliers[:, :size] - multipliers[:, size : 2 * size], multipliers[:, 2 * size :]
