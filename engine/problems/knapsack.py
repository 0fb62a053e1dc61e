"""The paper's minimum knapsack, which covers a demand, and the knapsack that stays within a capacity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.checks.errors import InfeasibleError, InputError
from engine.problems.base import Problem
from engine.rows import TOLERANCE, RowBlock
from engine.run import Run
from engine.solver.modelling import Model, Variable


@dataclass(frozen=True)
class Knapsack(Problem):
    """Choose elements by their total weight.

    Args:
        weights: Each element's weight, 0 or more: its size, its output, or what it takes of a budget.
        demand: The least that the chosen elements must weigh.
        capacity: The most that they may weigh. Give one of the two, or both.

    Raises:
        InputError: If a weight is negative, both limits are missing, or the demand is above the capacity.

    Example:
        >>> import engine, pandas as pd
        >>> earnings = pd.DataFrame({"dock": [9, 7], "shed": [5, 5], "crane": [4, 6]})
        >>> budget = engine.Knapsack({"dock": 6, "shed": 4, "crane": 3}, capacity=7)
        >>> engine.solve(engine.Study(earnings, budget, alpha=0.5, goal="profit")).chosen
        ('shed', 'crane')
    """

    kind = "knapsack"
    polynomial = False

    weights: Mapping[str, float]
    demand: float | None = None
    capacity: float | None = None

    def __post_init__(self) -> None:
        if self.demand is None and self.capacity is None:
            raise InputError("A knapsack needs 'demand', 'capacity' or both.")
        self._store(weights=fields.by_name(self.weights, "The weights", partial(fields.number, low=0)))
        for field in ("demand", "capacity"):
            if (value := getattr(self, field)) is not None:
                self._store(**{field: fields.number(value, f"The {field}", low=0)})
        if self._enough > self._allowed:
            raise InfeasibleError(f"The demand of {self.demand:.12g} is above the capacity of {self.capacity:.12g}.")

    @cached_property
    def _weights(self) -> Floats:
        return np.array(list(self.weights.values()))

    @property
    def _enough(self) -> float:
        return (self.demand or 0.0) * (1 - TOLERANCE)

    @property
    def _allowed(self) -> float:
        return math.inf if self.capacity is None else self.capacity * (1 + TOLERANCE)

    @property
    def format(self) -> int:
        return 1 if self.capacity is None else 2

    def aligned(self, elements: tuple[str, ...]) -> Self:
        problem = replace(self, weights=fields.in_order(self.weights, elements, "the weights"))
        if (weight := math.fsum(problem._weights)) < self._enough:
            raise InfeasibleError(f"The demand of {self.demand:.12g} is more than all elements weigh, {weight:.12g}.")
        return problem

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        """A weight beyond a limit is cut down as far as that changes no decision, which keeps the numbers alike."""

        def require(heaviest: float, lower: float, upper: float) -> None:
            weights = sparse.csr_array(np.minimum(self._weights, heaviest)[None])
            model.require_rows(RowBlock(weights, np.array([lower]), np.array([upper])), x)

        if self.demand is not None:
            require(self.demand, self.demand, math.inf)
        if self.capacity is not None:
            require(2 * self.capacity or math.inf, -math.inf, self.capacity)

    def violation(self, chosen: Flags) -> str | None:
        weight = math.fsum(self._weights[chosen])
        if weight > self._allowed:
            return f"it weighs {weight:.12g}, above the capacity of {self.capacity:.12g}"
        return None if weight >= self._enough else f"it weighs {weight:.12g}, below the demand of {self.demand:.12g}"

    def impossible(self, run: Run) -> str:
        if self.capacity is None:
            return f"No choice meets the demand of {self.demand:.12g}"
        meets = f"meets the demand of {self.demand:.12g} and " if self.demand else ""
        return f"No choice {meets}stays within the capacity of {self.capacity:.12g}"

    def cheapest(self, costs: Floats) -> Flags | None:
        """Take what pays while it fits. Then fill by cost per weight, until one more element finishes most cheaply."""
        chosen = costs < 0
        if self._weights[chosen].sum() > self._allowed:
            paying, room = np.flatnonzero(chosen), self._allowed
            for element in paying[np.argsort(-self._weights[paying] / costs[paying])]:
                chosen[element] = self._weights[element] <= room
                room -= chosen[element] * self._weights[element]
        needed = self._enough - self._weights[chosen].sum()
        if needed <= 0:
            return chosen
        order = np.flatnonzero((costs >= 0) & (self._weights > 0) & np.isfinite(costs))
        order = order[np.argsort(costs[order] / self._weights[order])]
        filled, spent = (np.r_[0, np.cumsum(values[order])] for values in (self._weights, costs))
        before = np.searchsorted(filled, needed - self._weights[order])
        totals = np.where(before <= np.arange(len(order)), spent[np.minimum(before, len(order))] + costs[order], np.inf)
        if not np.isfinite(totals).any():
            return None
        last = np.argmin(totals)
        chosen[order[: before[last]]] = chosen[order[last]] = True
        return chosen
