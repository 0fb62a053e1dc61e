"""The paper's minimum knapsack: cover a demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.checks.errors import InfeasibleError
from engine.problems.base import Problem
from engine.rows import RowBlock
from engine.run import Run
from engine.solver.modelling import Model, Variable


@dataclass(frozen=True)
class Knapsack(Problem):
    """Choose elements whose `weights` add up to at least the `demand`."""

    kind = "knapsack"
    polynomial = False

    weights: Mapping[str, float]
    demand: float

    def __post_init__(self) -> None:
        self._store(
            weights=fields.by_name(self.weights, "The weights", partial(fields.number, low=0)),
            demand=fields.number(self.demand, "The demand", low=0),
        )

    @cached_property
    def _weights(self) -> Floats:
        return np.array(list(self.weights.values()))

    @property
    def _enough(self) -> float:
        """The demand, less what adding up in floating point can lose."""
        return self.demand * (1 - 1e-13)

    def aligned(self, elements: tuple[str, ...]) -> Self:
        problem = replace(self, weights=fields.in_order(self.weights, elements, "the weights"))
        if (weight := problem._weights.sum()) < self._enough:
            raise InfeasibleError(f"The demand of {self.demand:.12g} is more than all elements weigh, {weight:.12g}.")
        return problem

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        weights = sparse.csr_array(np.minimum(self._weights, self.demand)[None])
        model.require_rows(RowBlock(weights, np.array([self.demand]), np.array([np.inf])), x)

    def violation(self, chosen: Flags) -> str | None:
        weight = self._weights[chosen].sum()
        return None if weight >= self._enough else f"it weighs {weight:.12g}, below the demand of {self.demand:.12g}"

    def impossible(self, run: Run) -> str:
        return f"No choice meets the demand of {self.demand:.12g}"

    def cheapest(self, costs: Floats) -> Flags | None:
        """Fill by cost per weight, stopping where one more element finishes it most cheaply."""
        chosen = costs < 0
        needed = self._enough - self._weights[chosen].sum()
        if needed <= 0:
            return chosen
        order = np.flatnonzero(~chosen & (self._weights > 0) & np.isfinite(costs))
        order = order[np.argsort(costs[order] / self._weights[order])]
        filled, spent = (np.r_[0, np.cumsum(values[order])] for values in (self._weights, costs))
        before = np.searchsorted(filled, needed - self._weights[order])
        totals = np.where(before <= np.arange(len(order)), spent[np.minimum(before, len(order))] + costs[order], np.inf)
        if not np.isfinite(totals).any():
            return None
        last = np.argmin(totals)
        chosen[order[: before[last]]] = chosen[order[last]] = True
        return chosen
