"""Choose a given number of elements."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.checks.errors import InfeasibleError, InputError
from engine.problems.base import Problem
from engine.run import Run
from engine.solver.modelling import Model, Variable, total


@dataclass(frozen=True)
class Selection(Problem):
    """Choose a number of elements.

    Args:
        count: Exactly this many.
        at_least, at_most: In place of `count`, either end of a range, or both.

    Raises:
        InputError: If there is no number, a count beside a range, or a range whose ends cross.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"night": [-3, -1], "noon": [-2, -2], "evening": [9, 7]})
        >>> engine.solve(engine.Study(prices, engine.Selection(at_least=1, at_most=3), alpha=0.5)).chosen
        ('night', 'noon')
    """

    kind = "selection"

    count: int | None = None
    at_least: int | None = None
    at_most: int | None = None

    def __post_init__(self) -> None:
        if (self.count is None) == (self.at_least is None and self.at_most is None):
            raise InputError("A selection needs 'count', or else 'at_least', 'at_most' or both.")
        for field, what in (("count", "The count"), ("at_least", "'at_least'"), ("at_most", "'at_most'")):
            if (value := getattr(self, field)) is not None:
                self._store(**{field: fields.whole_number(value, what)})
        if self._most is not None and self._fewest > self._most:
            raise InfeasibleError(f"No choice has at least {self.at_least} elements and at most {self.at_most}.")

    @property
    def _fewest(self) -> int:
        return self.count or self.at_least or 0

    @property
    def _most(self) -> int | None:
        return self.at_most if self.count is None else self.count

    @property
    def _wanted(self) -> str:
        if self._most is None:
            return f"at least {self._fewest}"
        return f"{self._most}" if self._most == self._fewest else f"{self._fewest} to {self._most}"

    @property
    def format(self) -> int:
        return 2 if self.count is None else 1

    def aligned(self, elements: tuple[str, ...]) -> Self:
        if self._fewest > len(elements):
            raise InfeasibleError(f"The count asks for {self._wanted} elements, but the samples have {len(elements)}.")
        return self

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        if self._fewest == self._most:
            model.require(total(x) == self._most)
            return
        model.require(total(x) >= self._fewest)
        if self._most is not None:
            model.require(total(x) <= self._most)

    def violation(self, chosen: Flags) -> str | None:
        fits = self._fewest <= (size := chosen.sum()) <= (size if self._most is None else self._most)
        return None if fits else f"it must have {self._wanted} elements, and has {size}"

    def impossible(self, run: Run) -> str:
        return f"There is no choice of {'exactly ' * (self._fewest == self._most)}{self._wanted} elements"

    def cheapest(self, costs: Floats) -> Flags:
        chosen = np.zeros(len(costs), bool)
        chosen[np.argsort(costs, kind="stable")[: max(self._fewest, int((costs < 0).sum()))][: self._most]] = True
        return chosen

    def fixed_size(self) -> int | None:
        return self._most if self._most == self._fewest else None
