"""The solves that pages run in a worker. One method's failure is reported, and the others go on."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dashboard.jobs import Reporter
from dashboard.wording.summary import bounds_in_words
from engine import InputError, Progress, Result, SolverError, Study, solve, sweep
from engine.checks.errors import InfeasibleError
from engine.methods import METHODS

DEFAULT_GAP = 1e-4


@dataclass(frozen=True)
class Effort:
    """How close to the optimum is close enough, and how many seconds each method may take."""

    gap: float = DEFAULT_GAP
    time_limit: float | None = None


@dataclass(frozen=True)
class Request:
    """A method with its own options."""

    method: str
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Failure:
    """Why a method gave no result, as plain text."""

    method: str
    reason: str


def solve_each(reporter: Reporter, study: Study, requests: Sequence[Request], effort: Effort) -> None:
    """Hand over a Result or a Failure for each request."""
    started = time.monotonic()

    def tell(position: int, progress: Progress | None = None) -> None:
        title = METHODS[requests[position].method].title
        words = bounds_in_words(progress) if progress else ""
        # No solver knows how far it is, so within a method the bar creeps on and never arrives.
        waited = time.monotonic() - started
        reporter.progress((position + waited / (waited + 20)) / len(requests), f"{title}: {words}" if words else title)

    for position, request in enumerate(requests):
        if reporter.cancelled():
            return
        started = time.monotonic()
        tell(position)
        watchers: dict[str, Any] = {"on_progress": partial(tell, position), "cancel": reporter.cancelled}
        with _reporting_failure(reporter, request.method):
            reporter.partial(solve(study, request.method, effort.gap, effort.time_limit, **watchers, **request.options))


def sweep_each(reporter: Reporter, study: Study, radii: Mapping[str, Sequence[float]], effort: Effort) -> None:
    """Hand over a Result for each of each method's radii as it is proven, or a Failure for the method.

    When the time limit comes, the best decisions found for the remaining radii follow, with that status.
    """
    total, done = sum(map(len, radii.values())), 0

    def hand_over(_: int, result: Result) -> None:
        nonlocal done
        if result.status != "cancelled":
            done += 1
            reporter.partial(result)
            reporter.progress(done / total, f"{METHODS[result.method].title}: {done:,} of {total:,} points")

    for method, wanted in radii.items():
        if reporter.cancelled():
            return
        reporter.progress(done / total, METHODS[method].title)
        with _reporting_failure(reporter, method):
            sweep(study, wanted, method, effort.gap, effort.time_limit, on_result=hand_over, cancel=reporter.cancelled)


@contextmanager
def _reporting_failure(reporter: Reporter, method: str) -> Iterator[None]:
    try:
        yield
    except InfeasibleError:
        raise  # Every other method would say the same.
    except (InputError, SolverError) as error:
        if not reporter.cancelled():
            reporter.partial(Failure(method, str(error)))
