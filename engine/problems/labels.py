"""Numbering the groups, nodes, agents and tasks that elements refer to."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.arrays import Flags, Indices
from engine.solver.modelling import Expression, Variable, total


class Labels:
    """A label per element: `names` holds the distinct ones, and `of` each element's position among them."""

    def __init__(self, labels: Iterable[str], names: Sequence[str] | None = None) -> None:
        labels = list(labels)
        self.names = list(dict.fromkeys(labels) if names is None else names)
        position = {name: index for index, name in enumerate(self.names)}
        self.of: Indices = np.array([position[label] for label in labels], np.intp)

    def __len__(self) -> int:
        return len(self.names)

    def counts(self, chosen: Flags) -> Indices:
        """How many chosen elements carry each label."""
        return np.bincount(self.of[chosen], minlength=len(self))

    def totals(self, variables: Sequence[Variable]) -> list[Expression]:
        """For each label, the sum of its elements' variables."""
        members: list[list[Variable]] = [[] for _ in self.names]
        for label, variable in zip(self.of, variables, strict=True):
            members[label].append(variable)
        return [total(group) for group in members]
