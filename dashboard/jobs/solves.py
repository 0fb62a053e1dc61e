"""The solves that pages run in a worker. One method's failure is reported, and the others go on."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.jobs import Reporter
from dashboard.wording.summary import bounds_in_words
from engine import InputError, Progress, Result, SolverError, Study, solve, sweep
from engine.checks.errors import InfeasibleError
from engine.methods import METHODS

DEFAULT_GAP = 1e-4
_SMALLEST_GAP_SHOWN = 1e-6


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


@dataclass(frozen=True)
class Search:
    """A running solve's latest news. `closed` is how far, from 0 to 1, its `gap` has come on the way to a proof."""

    method: str
    progress: Progress
    gap: float | None = None
    first_gap: float | None = None
    closed: float = 0.0

    def after(self, progress: Progress, wanted_gap: float, sign: int) -> "Search":
        """Nothing that was known is dropped, so that no figure comes and goes on the page."""
        known = {name: value for name, value in vars(progress).items() if value is not None}
        progress = replace(self.progress, **known)
        if progress.lower is None or progress.upper is None:
            return replace(self, progress=progress)
        distance = max(progress.upper - progress.lower, 0.0)
        gap = distance / (abs(progress.upper if sign > 0 else progress.lower) or distance or 1)
        # On a scale of logarithms, from twice the first gap: each halving then takes the bar equally far.
        first, last = self.first_gap or gap, max(wanted_gap, _SMALLEST_GAP_SHOWN)
        closed = (
            math.log(2 * first / gap) / math.log(2 * first / last) if min(gap, first) > last else float(gap <= last)
        )
        return Search(self.method, progress, gap, first, max(closed, self.closed))


def solve_each(reporter: Reporter, study: Study, requests: Sequence[Request], effort: Effort) -> None:
    """Hand over a Result or a Failure for each request. The progress's detail is a `Search`."""
    search: Search

    def tell(progress: Progress) -> None:
        nonlocal search
        search = search.after(progress, effort.gap, study.sign)
        title, words = METHODS[search.method].title, bounds_in_words(search.progress, study.goal)
        reporter.progress(None, f"{title}: {words}" if words else title, search)

    watchers: dict[str, Any] = {"on_progress": tell, "cancel": reporter.cancelled}
    for request in requests:
        if reporter.cancelled():
            return
        search = Search(request.method, Progress(0.0, None, None))
        tell(search.progress)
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
