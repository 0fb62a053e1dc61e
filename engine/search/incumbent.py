"""The best decision so far and the bound below it, kept apart from whatever a solver says."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from engine.arrays import Flags, Floats
from engine.checks.errors import SolverError, StoppedError
from engine.run import RESOLUTION, Run
from engine.study import Study

# Models are scaled so that the incumbent costs about this much, which puts it far above the solvers' tolerances.
_SCALED_COST = 128.0
# Solvers' tolerances can lift a true bound above a decision's price by this share of its costs, and no more.
NOISE = 1e-5


class Incumbent:
    """Every decision offered is checked against the study, and priced by `objective`."""

    def __init__(
        self, study: Study, run: Run, objective: Callable[[Floats], float], typical: Floats, room: float = 1.0
    ) -> None:
        """`typical` is the size of each element's costs. A proof aims for the share `room` of the gap."""
        self.room = 0.99 * room
        self.study, self.run, self.objective, self.typical = study, run, objective, typical
        self.chosen = np.zeros(len(study.elements), bool)
        self.value, self.bound = math.inf, -math.inf
        sizes = np.sort(typical[typical > 0]) if typical.any() else np.ones(1)
        #: The size of the incumbent's costs; a guess until there is one.
        self.magnitude, self._smallest = float(sizes[len(sizes) // 2]), float(sizes[0])
        self.met: dict[bytes, Flags] = {}

    def offer(self, point: Floats | Flags | None) -> bool:
        """Consider the decision in a solution's first columns. Returns whether it is the best so far."""
        if point is None:
            return False
        chosen = point[: len(self.chosen)] > 0.5
        if not self.study.insists:
            chosen = self.study.problem.tidied(chosen)
        if chosen.tobytes() in self.met:
            return False
        self.study.problem.confirm(point, self.run.with_grace())
        return self.study.violation(chosen) is None and self.offer_feasible(chosen)

    def offer_feasible(self, chosen: Flags) -> bool:
        value = float(self.objective(chosen.astype(float)))
        self.met[chosen.tobytes()] = chosen
        if value >= self.value:
            return False
        magnitude = max(abs(value), float(self.typical @ chosen)) or self._smallest
        if value < self.bound - NOISE * magnitude - RESOLUTION * self.magnitude:
            raise SolverError(
                f"A proof failed its check: a decision at {value:.9g} lies below the bound of {self.bound:.9g}."
            )
        self.chosen, self.value, self.magnitude, self.bound = chosen, value, magnitude, min(self.bound, value)
        self.report(self.bound)
        return True

    def prove(self, bound: float) -> None:
        """Note that no decision, other than those offered, costs less than `bound`."""
        self.bound = min(max(self.bound, float(bound)), self.value)
        self.report(self.bound)

    def report(self, bound: float) -> None:
        if self.found:
            self.run.report(bound, self.value, lambda: self.study.names(self.chosen))

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Work that a stop may break off. That is only an error if there is no decision to return."""
        try:
            yield
        except StoppedError:
            if not self.found:
                raise

    @property
    def found(self) -> bool:
        return self.value < math.inf

    @property
    def cutoff(self) -> float:
        """A bound that is just high enough to prove the incumbent within the gap."""
        return self.value - self.room * self.run.slack(self.value, self.magnitude) if self.found else math.inf

    @property
    def solved(self) -> bool:
        return self.found and self.value - self.bound <= self.run.slack(self.value, self.magnitude)

    @property
    def done(self) -> bool:
        return self.solved or self.run.stopped

    @property
    def unit(self) -> float:
        """What to divide costs by in a model: a power of two, so that dividing loses nothing."""
        return float(2.0 ** round(math.log2(self.magnitude / _SCALED_COST)))

    def suits(self, unit: float) -> bool:
        """Whether a model in this unit can still prove the incumbent, which may have become far cheaper."""
        return self.unit / 1024 <= unit <= self.unit * 16
