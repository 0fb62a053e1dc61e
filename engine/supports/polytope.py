"""A box cut by linear constraints on the costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.rows import Row, RowBlock, block_of, checked_rows
from engine.solver import conic
from engine.supports.base import ROUNDING, Region, Support, named, negated, optional_margin
from engine.supports.bounded import BoundedRegion
from engine.supports.box import Bounds


@dataclass(frozen=True)
class Polytope(Bounds):
    """The support of a box that is cut by linear limits on the costs.

    Args:
        upper, margin, lower: As for a `Box`.
        constraints: `Row`s that the costs of any one day satisfy.
        budget_margin: Adds one more: the total of all costs is at most the samples' largest total, plus this share of
            the distance from the smallest to the largest. For profits it is a floor under the total.

    Raises:
        InputError: As a `Box` does. A study refuses samples that break a constraint.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"rail": [12, 13], "road": [9, 15]})
        >>> support = engine.Polytope(margin=5, constraints=[engine.Row({"rail": 1, "road": 1}, "<=", 30)])
        >>> study = engine.Study(prices, engine.Selection(2), support, alpha=0.5, radius=9)
        >>> round(engine.solve(study).worst_case_cvar, 4)
        30.0
    """

    kind = "polytope"

    constraints: Sequence[Row] = ()
    budget_margin: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        margin = optional_margin(self.budget_margin, "The budget's margin")
        self._store(constraints=checked_rows(self.constraints), budget_margin=margin)

    def mirrored(self) -> Self:
        rows = [replace(row, terms=negated(row.terms) or {}) for row in self.constraints]
        return replace(super().mirrored(), constraints=rows)

    def _region(self, elements: tuple[str, ...], costs: Floats) -> Region:
        constraints = list(self.constraints)
        if self.budget_margin is not None:
            totals = costs.sum(axis=1)
            budget = totals.max() + self.budget_margin * np.ptp(totals)
            constraints.append(Row(dict.fromkeys(elements, 1.0), "<=", budget))
        rows = block_of(constraints, elements)
        return PolytopeRegion(*self._bounds(elements, costs), costs.mean(axis=0), constraints, rows)


class PolytopeRegion(BoundedRegion):
    rows: RowBlock

    def __init__(self, lower: Floats, upper: Floats, inner: Floats, constraints: list[Row], rows: RowBlock) -> None:
        super().__init__(lower, upper, inner)
        self.constraints, self.rows = constraints, rows

    def contains(self, points: Floats) -> Flags:
        inside: Flags = super().contains(points) & np.all(self.rows.excess(points) <= ROUNDING, axis=1)
        return inside

    def why_outside(self, point: Floats, elements: tuple[str, ...], sign: int) -> str:
        if not super().contains(point[None])[0]:
            return super().why_outside(point, elements, sign)
        number = int(self.rows.excess(point[None])[0].argmax())
        row, activity = self.constraints[number], (self.rows.matrix @ point)[number]
        return f"it gives {activity:.12g} in constraint {number + 1}, which must be {row.sense} {row.rhs:.12g}"

    def _cones(self) -> conic.Cones:
        rows = self.rows
        sizes = np.abs(rows.matrix.toarray()).max(axis=1, initial=0)
        signs = np.where(np.isfinite(rows.upper), 1, -1) / np.where(sizes > 0, sizes, 1)
        matrix = sparse.csr_array(rows.matrix.multiply(signs[:, None]))
        rhs = (signs * np.where(signs > 0, rows.upper, rows.lower) - matrix @ self.inner) / self.unit
        # A limit that the bounds already imply can be huge, which Clarabel takes badly.
        binding = rhs <= abs(matrix) @ (self.upper - self.lower) / self.unit
        exact = (rows.lower == rows.upper) & (sizes > 0)
        other = (rows.lower < rows.upper) & (sizes > 0) & binding
        cones = self._bound_cones(1, self.upper) & self._bound_cones(-1, self.lower)
        return cones & conic.at_most(matrix[other], rhs[other]) & conic.equal(matrix[exact], rhs[exact])

    def _share_inside(self, origins: Floats, points: Floats) -> Floats:
        rows = self.rows
        start, step = origins @ rows.matrix.T, (points - origins) @ rows.matrix.T
        leeway = ROUNDING / 2 * (abs(rows.matrix) @ np.maximum(abs(self.lower), abs(self.upper)))
        room = np.maximum(np.where(step > 0, rows.upper - start, start - rows.lower), 0)
        shares = np.divide(room, abs(step), out=np.ones_like(step), where=abs(step) > room + leeway)
        share: Floats = shares.min(axis=1, initial=1.0)
        return share

    def explicit(self, elements: tuple[str, ...]) -> Support:
        lower, upper = named(elements, self.lower), named(elements, self.upper)
        return Polytope(upper=upper, lower=lower, constraints=self.constraints)
