"""The paper's representatives selection: one element of each group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.problems.base import Problem
from engine.problems.labels import Labels
from engine.run import Run
from engine.solver.modelling import Model, Variable


@dataclass(frozen=True)
class Representatives(Problem):
    """Choose one element of each group.

    Args:
        groups: Each element's group.

    Raises:
        InputError: If a group is not a name. A study refuses an element that has no group.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"oak": [8, 9], "pine": [5, 12], "slate": [7, 7]})
        >>> parts = engine.Representatives({"oak": "frame", "pine": "frame", "slate": "roof"})
        >>> engine.solve(engine.Study(prices, parts, alpha=0.5)).chosen
        ('oak', 'slate')
    """

    kind = "representatives"
    tight = True

    groups: Mapping[str, str]

    def __post_init__(self) -> None:
        self._store(groups=fields.by_name(self.groups, "The groups", fields.tag))

    @cached_property
    def _groups(self) -> Labels:
        return Labels(self.groups.values())

    def aligned(self, elements: tuple[str, ...]) -> Self:
        return replace(self, groups=fields.in_order(self.groups, elements, "the groups"))

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        for chosen in self._groups.totals(x):
            model.require(chosen == 1)

    def violation(self, chosen: Flags) -> str | None:
        for group, count in zip(self._groups.names, self._groups.counts(chosen), strict=True):
            if count != 1:
                return f"it must have one element of group '{group}', and has {count}"
        return None

    def impossible(self, run: Run) -> str:
        return "There is no choice of one element from each group"

    def cheapest(self, costs: Floats) -> Flags:
        order = np.argsort(costs, kind="stable")
        _, first = np.unique(self._groups.of[order], return_index=True)
        return np.isin(np.arange(len(costs)), order[first])

    def fixed_size(self) -> int:
        return len(self._groups)
