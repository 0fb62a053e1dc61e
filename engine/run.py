"""When a solve should stop, and how it reports on the way."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from engine.checks import fields
from engine.checks.errors import InputError, StoppedError

Status = Literal["solved", "time_limit", "cancelled"]

# Solvers' tolerances hide anything finer than this share of the costs.
RESOLUTION = 1e-9


@dataclass(frozen=True)
class Progress:
    """The bounds on a method's own objective so far; None until there is one."""

    seconds: float
    lower: float | None
    upper: float | None


@dataclass
class Run:
    """The stopping rule of one call: a relative gap, a time limit and Cancel."""

    gap: float = 1e-4
    time_limit: float | None = None
    cancel: Callable[[], bool] | None = None
    on_progress: Callable[[Progress], None] | None = None
    started: float = field(default_factory=time.perf_counter)
    _cancelled: bool = False
    _reported: float = -math.inf

    def __post_init__(self) -> None:
        self.gap = fields.number(self.gap, "The gap", low=0)
        if self.gap >= 1:
            raise InputError(f"The gap is a share below 1, such as 0.0001 for 0.01%, not {self.gap:g}.")
        if self.time_limit is not None and self.time_limit != math.inf:
            self.time_limit = fields.number(self.time_limit, "The time limit", low=0)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else max(self.time_limit - self.seconds, 0.0)

    @property
    def cancelled(self) -> bool:
        self._cancelled = self._cancelled or (self.cancel is not None and bool(self.cancel()))
        return self._cancelled

    @property
    def stopped(self) -> bool:
        return self.cancelled or self.remaining == 0

    def inner(self) -> "Run":
        """The run of a subproblem: it stops with this one, reports nothing, and leaves room in the gap."""
        return Run(self.gap / 4, self.time_limit, self.cancel and (lambda: self.cancelled), None, self.started)

    def status(self, solved: bool) -> Status:
        return "solved" if solved else "cancelled" if self._cancelled else "time_limit"

    def nothing_found(self) -> StoppedError:
        cause = "It was cancelled" if self._cancelled else "The time limit passed"
        return StoppedError(f"{cause} before any feasible decision was found.")

    def slack(self, value: float, magnitude: float) -> float:
        """How far below `value` a bound may lie and still prove it. `magnitude`, the costs' scale, sets a floor."""
        return max(self.gap * abs(value), RESOLUTION * magnitude)

    def report(self, lower: float, upper: float) -> None:
        if self.on_progress is not None and self.seconds - self._reported >= 0.1:
            self._reported = self.seconds
            self.on_progress(Progress(self._reported, *(v if math.isfinite(v) else None for v in (lower, upper))))
