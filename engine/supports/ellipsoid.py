"""Costs that move together, within an ellipsoid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy import linalg, sparse

from engine.arrays import Flags, Floats
from engine.checks import fields, limits
from engine.checks.errors import InputError
from engine.risk import Metric, Risk, lengths
from engine.run import Run
from engine.solver import conic
from engine.supports.base import (
    ROUNDING,
    Region,
    Support,
    Tail,
    lower_bounds,
    named,
    negated,
    optional_margin,
    optional_numbers,
)
from engine.supports.bounded import BoundedRegion
from engine.supports.pricing import worst_moves
from engine.supports.sliding import SlidingMoves

# A worst case found without a solver stands if it is within this share of its proven cap. Its table of moves grows
# with the samples, so it is tried only up to this many.
_PRECISION, _MOST_SAMPLES = 1e-7, 20_000


@dataclass(frozen=True)
class Ellipsoid(Support):
    """The support of the costs ξ with (ξ − center)ᵀ shape⁻¹ (ξ − center) ≤ 1.

    Args:
        center: A cost per element.
        shape: A positive definite matrix, as {name: {name: value}}.
        margin: In place of those two: take the samples' mean and shrunk covariance, scale it to hold every sample,
            and lengthen the axes by this share.
        lower: For costs, the lowest. The default is 0, or the smallest sample where that is negative.
        upper: For profits, the highest, with the mirrored default.

    Raises:
        InputError: Unless there is either a margin, or a center and a shape. A study refuses samples outside it.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"rail": [12, 13], "road": [9, 15]})
        >>> support = engine.Ellipsoid({"rail": 12, "road": 12}, {"rail": {"rail": 4}, "road": {"road": 25}})
        >>> study = engine.Study(prices, engine.Selection(1), support, alpha=0.5, radius=9)
        >>> round(engine.solve(study).worst_case_cvar, 4)
        14.0
    """

    kind = "ellipsoid"

    center: Mapping[str, float] | None = None
    shape: Mapping[str, Mapping[str, float]] | None = None
    margin: float | None = None
    lower: Mapping[str, float] | None = None
    upper: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if not (self.center is None) == (self.shape is None) == (self.margin is not None):
            raise InputError("An ellipsoid support needs either 'center' and 'shape', or 'margin'.")
        numbers = partial(fields.by_name, each=fields.number)
        self._store(
            center=optional_numbers(self.center, "The center"),
            shape=None if self.shape is None else fields.by_name(self.shape, "The shape", numbers),
            margin=optional_margin(self.margin),
            lower=optional_numbers(self.lower, "The lower bounds"),
            upper=optional_numbers(self.upper, "The upper bounds"),
        )

    def check_goal(self, sign: int) -> None:
        taken, refused, of = ("lower", "upper", "costs") if sign > 0 else ("upper", "lower", "profits")
        if getattr(self, refused) is not None:
            raise InputError(f"An ellipsoid support of {of} takes '{taken}', and no '{refused}'.")

    def mirrored(self) -> Self:
        return replace(self, center=negated(self.center), lower=negated(self.upper), upper=negated(self.lower))

    def _region(self, elements: tuple[str, ...], costs: Floats) -> Region:
        if len(elements) > limits.ELLIPSOID_ELEMENTS:
            raise InputError(
                f"An ellipsoid can have at most {limits.ELLIPSOID_ELEMENTS} elements, and the samples have "
                f"{len(elements):,}. Use a box or a polytope."
            )
        lower, mean = lower_bounds(self.lower, elements, costs), costs.mean(axis=0)
        if self.center is None or self.shape is None:
            shape = _shrunk_covariance(costs)
            needed = EllipsoidRegion(lower, mean, mean, shape).levels(costs).max() or 1.0
            return EllipsoidRegion(lower, mean, mean, shape * needed * (1 + (self.margin or 0)) ** 2)
        rows = fields.in_order(self.shape, elements, "the shape").items()
        shape = np.array([fields.vector(row, elements, f"the shape's row '{name}'", 0 * mean) for name, row in rows])
        uneven = abs(shape - shape.T) > 1e-6 * np.sqrt(abs(np.outer(shape.diagonal(), shape.diagonal())))
        if uneven.any():
            first, second = (elements[index] for index in np.argwhere(uneven)[0])
            raise InputError(f"The shape must be symmetric, but differs between '{first}' and '{second}'.")
        return EllipsoidRegion(lower, mean, fields.vector(self.center, elements, "the center"), (shape + shape.T) / 2)


def _shrunk_covariance(costs: Floats) -> Floats:
    """The covariance with its correlations shrunk towards 0, by the oracle approximating weight and at least 1%."""
    rows, size = costs.shape
    varies = np.ptp(costs, axis=0) > 0
    spread = np.where(varies, costs.std(axis=0), 0)
    spread = np.maximum(spread, 1e-4 * (spread.mean() or abs(costs).max() or 1.0))
    scores = (costs - costs.mean(axis=0)) / spread
    correlation = scores.T @ scores / rows
    np.fill_diagonal(correlation, 1)
    squares = (correlation**2).sum()
    weight = np.clip((squares + size**2) / max((rows + 1) * (squares - size), 1e-12), 0.01, 1)
    covariance: Floats = ((1 - weight) * correlation + weight * np.eye(size)) * np.outer(spread, spread)
    return covariance


class EllipsoidRegion(BoundedRegion):
    rows = None

    def __init__(self, lower: Floats, inner: Floats, center: Floats, shape: Floats) -> None:
        try:
            self.whitening = linalg.solve_triangular(np.linalg.cholesky(shape), np.eye(len(shape)), lower=True)
        except np.linalg.LinAlgError:
            raise InputError("The ellipsoid's shape must be positive definite, like a covariance matrix.") from None
        self.center, self.shape = center, shape
        super().__init__(lower, center + np.sqrt(shape.diagonal()) * (1 + ROUNDING), inner)

    def levels(self, points: Floats) -> Floats:
        """(ξ − center)ᵀ shape⁻¹ (ξ − center) for each point."""
        levels: Floats = (((points - self.center) @ self.whitening.T) ** 2).sum(axis=1)
        return levels

    def contains(self, points: Floats) -> Flags:
        inside: Flags = np.all(points >= self.lower, axis=1) & (self.levels(points) <= 1 + ROUNDING)
        return inside

    def why_outside(self, point: Floats, elements: tuple[str, ...], sign: int) -> str:
        if (point < self.lower).any():
            return super().why_outside(point, elements, sign)
        column = int(np.argmax(abs(point - self.center) / np.sqrt(self.shape.diagonal())))
        return (
            f"it is {np.sqrt(self.levels(point[None])[0]):.6g} times as far from the center as the ellipsoid's edge, "
            f"and '{elements[column]}' at {sign * point[column]:.12g} is farthest out"
        )

    def _cones(self) -> conic.Cones:
        matrix = sparse.csr_array(np.vstack([0 * self.center, self.unit * self.whitening]))
        round_part = conic.Cones(
            matrix, np.r_[1, self.whitening @ (self.center - self.inner)], [("second-order", len(self.center) + 1)]
        )
        bounds, cuts = self._bound_cones(-1, self.lower), self.lower > 2 * self.center - self.upper
        return conic.at_most(bounds.matrix[cuts], bounds.rhs[cuts]) & round_part

    def _share_inside(self, origins: Floats, points: Floats) -> Floats:
        start, step = (origins - self.center) @ self.whitening.T, (points - origins) @ self.whitening.T
        square, cross, spare = (step**2).sum(axis=1), (start * step).sum(axis=1), 1 - self.levels(origins)
        root = np.sqrt(cross**2 + square * np.maximum(spare, 0)) - cross
        outside = (self.levels(points) > 1 + ROUNDING / 2) & (square > 0)
        share: Floats = np.divide(root, square, out=np.ones(len(points)), where=outside)
        return share

    def farthest(self, direction: Floats) -> Floats:
        if not direction.any():
            return self.inner
        point: Floats = self.center + self.shape @ direction / np.sqrt(direction @ self.shape @ direction)
        return point if (point >= self.lower).all() else super().farthest(direction)

    @cached_property
    def _axes(self) -> tuple[Floats, Floats]:
        """The squared lengths of the axes, and their directions as columns."""
        directions, inverse_lengths, _ = np.linalg.svd(self.whitening.T)
        return inverse_lengths**-2, directions

    def worst_tail(self, costs: Floats, x: Floats, risk: Risk, reach: float, metric: Metric, run: Run) -> Tail:
        slides = metric.norm == 2 and metric.even and len(costs) <= _MOST_SAMPLES
        tail = self.slid_tail(costs, x, risk, reach) if slides else None
        return tail or super().worst_tail(costs, x, risk, reach, metric, run)

    def slid_tail(self, costs: Floats, x: Floats, risk: Risk, reach: float) -> Tail | None:
        """The worst tail under norm 2, or None if it can't be proven so, as when a lower bound is in its way."""
        squares, directions = self._axes
        unit, totals = self.unit, costs @ x / self.unit
        with np.errstate(all="ignore"):
            moves = SlidingMoves((costs - self.center) / unit, x, squares / unit**2, directions)
            samples, weights, shifts, price = worst_moves(moves, totals, risk, reach / unit, len(np.flatnonzero(x)))
            cap = price * reach + unit * risk.of(totals + moves.caps(price))
            origins = costs[samples]
            points = self.pulled_in(origins, origins + unit * shifts)
            tail = Tail(samples, weights, points, lengths(points - origins, 2)).within(reach, origins)
            return tail if cap - tail.mean @ x <= _PRECISION * abs(tail.mean) @ x else None

    def explicit(self, elements: tuple[str, ...]) -> Support:
        shape = {name: named(elements, row) for name, row in zip(elements, self.shape, strict=True)}
        return Ellipsoid(center=named(elements, self.center), shape=shape, lower=named(elements, self.lower))
