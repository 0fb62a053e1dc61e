"""Run a machine for some of the day's periods, in stretches."""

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

# `cheapest` fills a table of periods × count × starts, if it has at most this many cells.
_MOST_CELLS = 5_000_000


@dataclass(frozen=True)
class Schedule(Problem):
    """Choose periods in runs of neighbouring columns. A run does not wrap from the last column to the first.

    Args:
        count: How many periods to choose.
        shortest_run: The fewest periods at a stretch.
        most_starts: The most runs, or None for any number.

    Raises:
        InputError: If a number is not whole, or one run would be longer than the count.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame([[1, 9, 2, 4, 8], [1, 7, 3, 2, 9]], columns=["h0", "h1", "h2", "h3", "h4"])
        >>> engine.solve(engine.Study(prices, engine.Schedule(2, shortest_run=2), alpha=0.5)).chosen
        ('h2', 'h3')
    """

    kind = "schedule"
    polynomial = False
    tight = True
    format = 2

    count: int
    shortest_run: int = 1
    most_starts: int | None = None

    def __post_init__(self) -> None:
        self._store(
            count=fields.whole_number(self.count, "The count"),
            shortest_run=fields.whole_number(self.shortest_run, "The shortest run", low=1),
        )
        if self.most_starts is not None:
            self._store(most_starts=fields.whole_number(self.most_starts, "The most starts", low=min(self.count, 1)))
        if 0 < self.count < self.shortest_run:
            raise InfeasibleError(f"The shortest run, {self.shortest_run}, is longer than the count, {self.count}.")

    def aligned(self, elements: tuple[str, ...]) -> Self:
        if self.count > len(elements):
            raise InfeasibleError(f"The count asks for {self.count} periods, but the samples have {len(elements)}.")
        return self

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        """A start within the last `shortest_run` periods keeps the machine on, and none comes too late for that."""
        model.require(total(x) == self.count)
        if self.shortest_run == 1 and self.most_starts is None:
            return
        last = len(x) - self.shortest_run
        starts = [model.variable(f"start_{period}", 0, int(period <= last)) for period in range(len(x))]
        for period, on in enumerate(x):
            model.require(on - (x[period - 1] if period else 0) <= starts[period])
            model.require(total(starts[max(period - self.shortest_run + 1, 0) : period + 1]) <= on)
        if self.most_starts is not None:
            model.require(total(starts) <= self.most_starts)

    def violation(self, chosen: Flags) -> str | None:
        if chosen.sum() != self.count:
            return f"it must have {self.count} periods, and has {chosen.sum()}"
        runs = np.diff(np.flatnonzero(np.diff(chosen, prepend=False, append=False)))[::2]
        if (runs < self.shortest_run).any():
            return f"it has a run of {runs.min()}, and the shortest allowed is {self.shortest_run}"
        if self.most_starts is not None and len(runs) > self.most_starts:
            return f"it starts {len(runs)} times, and at most {self.most_starts} are allowed"
        return None

    def impossible(self, run: Run) -> str:
        starts = "" if self.most_starts is None else f" and at most {self.most_starts} starts"
        return f"There is no schedule of {self.count} periods with runs of at least {self.shortest_run}{starts}"

    def cheapest(self, costs: Floats) -> Flags | None:
        """Dynamic programming. `on` and `free` are the least costs by periods passed, periods chosen and starts."""
        length, count = self.shortest_run, self.count
        counted = int(self.most_starts is not None and self.most_starts < count // length)
        shape = (len(costs) + 1, count + 1, counted * (self.most_starts or 0) + 1)
        if np.prod(shape) > _MOST_CELLS:
            return None
        on, free = np.full((2, *shape), np.inf)
        free[:, 0, 0] = 0
        for end in range(length, len(costs) + 1 if count else 0):
            on[end, length:, counted:] = free[end - length, : count + 1 - length, : shape[2] - counted]
            on[end] += costs[end - length : end].sum()
            on[end, 1:] = np.minimum(on[end, 1:], on[end - 1, :-1] + costs[end - 1])
            free[end] = np.minimum(free[end - 1], on[end])
        chosen, end, starts, running = np.zeros(len(costs), bool), len(costs), int(free[-1, -1].argmin()), False
        if free[-1, -1, starts] == np.inf:
            return None
        while count:
            if not running and free[end, count, starts] < on[end, count, starts]:
                end -= 1
                continue
            running = on[end, count, starts] == on[end - 1, count - 1, starts] + costs[end - 1]
            step = 1 if running else length
            chosen[end - step : end] = True
            end, count, starts = end - step, count - step, starts - (not running) * counted
        return chosen

    def fixed_size(self) -> int:
        return self.count
