"""Give each task an agent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csgraph

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.checks.errors import InfeasibleError
from engine.checks.names import listing
from engine.problems.base import Problem
from engine.problems.graphs import Links
from engine.problems.labels import Labels
from engine.run import Run
from engine.solver.modelling import Model, Variable

# `cheapest` fills a grid of tasks × agents, if it has at most this many cells.
_MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Assignment(Problem):
    """Give each task one agent, and each agent at most one task.

    Args:
        pairs: Each element's (agent, task).

    Raises:
        InputError: If a pair has not two names. A study names any tasks that have too few agents between them.

    Example:
        >>> import engine, pandas as pd
        >>> hours = pd.DataFrame({"red:dig": [3, 9], "red:lay": [4, 4], "blue:dig": [5, 5], "blue:lay": [4, 5]})
        >>> crews = engine.Assignment({name: name.split(":") for name in hours})
        >>> engine.solve(engine.Study(hours, crews, alpha=0.5)).chosen
        ('red:lay', 'blue:dig')
    """

    kind = "assignment"
    tight = True

    pairs: Mapping[str, tuple[str, str]]

    def __post_init__(self) -> None:
        self._store(pairs=fields.by_name(self.pairs, "The pairs", fields.pair))

    @cached_property
    def _agents(self) -> Labels:
        return Labels(agent for agent, _ in self.pairs.values())

    @cached_property
    def _tasks(self) -> Labels:
        return Labels(task for _, task in self.pairs.values())

    @property
    def polynomial(self) -> bool:
        return len(self._tasks) * len(self._agents) <= _MOST_CELLS

    def aligned(self, elements: tuple[str, ...]) -> Self:
        problem = replace(self, pairs=fields.in_order(self.pairs, elements, "the pairs"))
        problem._check_staffing()
        return problem

    def _check_staffing(self) -> None:
        """Name tasks that have too few agents between them, as Hall's theorem says there must be."""
        able = Links(self._tasks, self._agents, np.ones(len(self.pairs))).matrix
        task_of = csgraph.maximum_bipartite_matching(able, perm_type="row")
        tasks = np.setdiff1d(np.arange(len(self._tasks)), task_of)[:1]
        if not tasks.size:
            return
        while len(agents := np.unique(able[tasks].indices)) >= len(tasks):
            tasks = np.union1d(tasks, task_of[agents])
        raise InfeasibleError(
            f"No assignment covers every task: the {len(tasks)} tasks {listing(self._tasks.names[t] for t in tasks)} "
            f"can only go to {listing(self._agents.names[agent] for agent in agents)}."
        )

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        for agents_on_task in self._tasks.totals(x):
            model.require(agents_on_task == 1)
        for tasks_of_agent in self._agents.totals(x):
            model.require(tasks_of_agent <= 1)

    def violation(self, chosen: Flags) -> str | None:
        for task, count in zip(self._tasks.names, self._tasks.counts(chosen), strict=True):
            if count != 1:
                return f"task '{task}' must have one agent, and has {count}"
        for agent, count in zip(self._agents.names, self._agents.counts(chosen), strict=True):
            if count > 1:
                return f"agent '{agent}' has {count} tasks"
        return None

    def impossible(self, run: Run) -> str:
        return "No assignment gives each task an agent of its own"

    def cheapest(self, costs: Floats) -> Flags | None:
        from scipy.optimize import linear_sum_assignment  # A slow import, which no other problem needs.

        if not self.polynomial:
            return None
        # SciPy's sparse matching can go round for hours on costs that nearly tie, and cannot be stopped.
        links = Links.shifted(self._tasks, self._agents, costs)
        grid = links.matrix.toarray()
        grid[grid == 0] = np.inf
        try:
            return links.chosen(*linear_sum_assignment(grid))
        except ValueError:
            return None

    def fixed_size(self) -> int:
        return len(self._tasks)
