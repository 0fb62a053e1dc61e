"""Choose a given number of elements."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.checks.errors import InfeasibleError
from engine.problems.base import Problem
from engine.run import Run
from engine.solver.modelling import Model, Variable, total


@dataclass(frozen=True)
class Selection(Problem):
    """Choose exactly `count` elements."""

    kind = "selection"

    count: int

    def __post_init__(self) -> None:
        self._store(count=fields.whole_number(self.count, "The count"))

    def aligned(self, elements: tuple[str, ...]) -> Self:
        if self.count > len(elements):
            raise InfeasibleError(f"The count asks for {self.count} elements, but the samples have {len(elements)}.")
        return self

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        model.require(total(x) == self.count)

    def violation(self, chosen: Flags) -> str | None:
        return None if chosen.sum() == self.count else f"it must have {self.count} elements, and has {chosen.sum()}"

    def impossible(self, run: Run) -> str:
        return f"There is no choice of exactly {self.count} elements"

    def cheapest(self, costs: Floats) -> Flags:
        chosen = np.zeros(len(costs), bool)
        chosen[np.argsort(costs, kind="stable")[: self.count]] = True
        return chosen

    def fixed_size(self) -> int:
        return self.count
