"""The best decision so far and the bound below it, kept apart from whatever a solver says."""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats
from engine.run import Run
from engine.study import Study

# Models are scaled so that the incumbent costs about this much, which puts it far above the solvers' tolerances.
_SCALED_COST = 128.0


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
        self.magnitude = self._smallest = float(typical[typical > 0].min()) if typical.any() else 1.0
        self.met: dict[bytes, Flags] = {}

    def offer(self, point: Floats | Flags | None) -> bool:
        """Consider the decision in a solution's first columns. Returns whether it is the best so far."""
        if point is None:
            return False
        chosen = point[: len(self.chosen)] > 0.5
        if not self.study.force_in:
            chosen = self.study.problem.tidied(chosen)
        if chosen.tobytes() in self.met or self.study.violation(chosen) is not None:
            return False
        return self.offer_feasible(chosen)

    def offer_feasible(self, chosen: Flags) -> bool:
        self.met[chosen.tobytes()] = chosen
        value = float(self.objective(chosen.astype(float)))
        if value >= self.value:
            return False
        self.chosen, self.value = chosen, value
        self.magnitude = max(abs(value), float(self.typical @ chosen)) or self._smallest
        self.run.report(self.bound, value)
        return True

    def prove(self, bound: float) -> None:
        """Note that no decision, other than those offered, costs less than `bound`."""
        self.bound = min(max(self.bound, float(bound)), self.value)
        self.run.report(self.bound, self.value)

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
