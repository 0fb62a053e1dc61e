"""A sample's best move in an ellipsoid under norm 2, without a solver. The lower bounds are left aside.

Along the ellipsoid's axes, write it as Σ q_k a_k² ≤ 1, with the sample at a. A best move either stays put or ends on
the edge, at (t x + ν a) / (ν + q) for some ν ≥ 0, where t solves a quadratic. As ν grows, the point slides from the
farthest one in the direction x to where the straight line from the sample leaves the ellipsoid.
"""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats, Indices

_GRID, _BEYOND, _FINE = 240, 12.0, 0.01


class SlidingMoves:
    """A move's level is log ν, or inf for staying put."""

    def __init__(self, offsets: Floats, spare: Floats, x: Floats, q: Floats, axes: Floats) -> None:
        """`offsets` are the samples' a along the columns of `axes`, and `spare` is how much Σ q_k a_k² may grow."""
        self.axes, self.a, self.x, self.q = axes, offsets, x @ axes, q
        self.grid = np.linspace(np.log(self.q.min()) - _BEYOND, np.log(self.q.max()) + _BEYOND, _GRID)
        self.spare, self.radii = spare[:, None], np.sqrt(spare + self.a**2 @ self.q)
        nu = np.exp(self.grid)
        self.gains, self.lengths, _ = self._moves(nu, 1 / (nu + self.q[:, None]), np.matmul, slice(None))

    def _moves(
        self, nu: Floats, inverse: Floats, summed: Callable[[Floats, Floats], Floats], rows: Indices | slice
    ) -> tuple[Floats, Floats, Floats]:
        """The gain, length and t of the moves δ = (t x − q a) / (ν + q). `summed` adds up over the axes."""
        x, q, qa, squared = self.x[None], self.q, self.q * self.a[rows], inverse**2
        cross, pull = summed(x * qa, squared), summed(qa**2, squared)
        square = summed(q * x**2, squared)
        short = self.spare[rows] + 2 * nu * pull + summed(q * qa**2, squared)
        root = np.sqrt((nu * cross) ** 2 + square * short)
        t = np.where(cross > 0, short / (root + nu * abs(cross)), (root + nu * abs(cross)) / square)
        gains = t * summed(x**2, inverse) - summed(x * qa, inverse)
        return gains, np.sqrt(np.maximum(t**2 * summed(x**2, squared) - 2 * t * cross + pull, 0)), t

    def _at_levels(self, rows: Indices, levels: Floats) -> tuple[Floats, Floats, Floats]:
        nu = np.exp(levels)[:, None]
        return self._moves(nu, 1 / (nu + self.q), lambda terms, by: (terms * by).sum(axis=1, keepdims=True), rows)

    def at(self, price: float) -> tuple[Floats, Floats, Floats]:
        """The best level on the grid, bettered by a parabola through its neighbours."""
        values, rows = self.gains - price * self.lengths, np.arange(len(self.a))
        best = values.argmax(axis=1)
        middle = best.clip(1, _GRID - 2)
        steps = _peak(*(values[rows, middle + step] for step in (-1, 0, 1)))
        levels = self.grid[best] + (best == middle) * steps * (self.grid[1] - self.grid[0])
        gains, lengths, _ = (figure[:, 0] for figure in self._at_levels(rows, levels))
        moves = gains > price * lengths
        return gains * moves, lengths * moves, np.where(moves, levels, np.inf)

    def _along_axes(self, samples: Indices, levels: Floats) -> Floats:
        moves = np.isfinite(levels)
        levels = np.where(moves, levels, self.grid[0])
        t = self._at_levels(samples, levels)[2]
        along: Floats = (t * self.x - self.q * self.a[samples]) / (np.exp(levels)[:, None] + self.q)
        return moves[:, None] * along

    def shifts(self, samples: Indices, levels: Floats) -> Floats:
        return self._along_axes(samples, levels) @ self.axes.T

    def caps(self, price: float) -> Floats:
        """A proven cap on each sample's gain less its price of distance.

        For any g within λ of x, no move gains more than the most that g·δ can be. That is tight where x − g points
        along the best move, or along x if the sample need not reach the edge.
        """

        def cap(directions: Floats) -> Floats:
            sizes = np.linalg.norm(directions, axis=-1, keepdims=True)
            g = self.x - min(price, float(np.linalg.norm(self.x))) * directions / np.where(sizes > 0, sizes, 1)
            most: Floats = self.radii * np.sqrt((g**2 / self.q).sum(axis=-1)) - (g * self.a).sum(axis=-1)
            return most

        rows, levels = np.arange(len(self.a)), self.at(price)[2]
        # A cap feels an error in the level more than the move's value does, so the level gets a second parabola.
        near = (self._at_levels(rows, np.minimum(levels, self.grid[-1]) + step * _FINE) for step in (-1, 0, 1))
        levels += _FINE * _peak(*((gains - price * lengths)[:, 0] for gains, lengths, _ in near))
        return np.minimum(cap(self._along_axes(rows, levels)), cap(self.x))


def _peak(before: Floats, at: Floats, after: Floats) -> Floats:
    """Where a parabola through three values a step apart is highest, in steps from the middle one."""
    bend = before - 2 * at + after
    steps: Floats = np.divide(before - after, 2 * bend, out=np.zeros(len(at)), where=bend < 0)
    return steps.clip(-1, 1)
