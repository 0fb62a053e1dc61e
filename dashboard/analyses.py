"""The background work of the Explain, Validate and Experiments pages. Nothing here knows Streamlit."""

import contextlib
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from dashboard.jobs import Reporter
from engine.analysis.experiments.experiment import Experiment
from engine.analysis.experiments.findings import Findings
from engine.analysis.experiments.repeats import run_experiment
from engine.analysis.explanation import Explanation, explain
from engine.analysis.stability import decisions_by_radius
from engine.analysis.validation.radius import Validation, ValidationCurve, validate
from engine.checks.errors import StoppedError
from engine.study import Study

T = TypeVar("T")

# Of processor time. It is about what other processes take to start and to load the solvers.
SECONDS_ALONE = 3.0


def explaining(reporter: Reporter, study: Study, chosen: Sequence[str]) -> Explanation:
    return explain(study, chosen)


def tracing(reporter: Reporter, study: Study) -> dict[float, tuple[str, ...]] | None:
    """The robust decision at each radius."""
    with contextlib.suppress(StoppedError):
        return {result.radius: result.chosen for result in decisions_by_radius(study, reporter.cancelled)}
    return None


def validating(reporter: Reporter, study: Study, scheduler: str | None, **options: Any) -> Validation | None:
    """Each partial is the curve so far."""

    def report(curve: ValidationCurve) -> None:
        reporter.progress((curve.folds_done + 1) / (curve.folds + 2), f"{curve.folds_done} of {curve.folds} folds done")
        reporter.partial(curve)

    reporter.progress(0.02, "Finding the radii worth trying, and starting the folds")
    with contextlib.suppress(StoppedError):
        return alone_if_quick(reporter, partial(validate, study, **options, on_progress=report), scheduler)
    return None


def experimenting(reporter: Reporter, experiment: Experiment, scheduler: str | None) -> None:
    """Each partial is a run of a sample that every method has finished. Until then there is nothing to chart."""
    sent: set[int] = set()
    done = 0

    def report(findings: Findings) -> None:
        nonlocal done
        done = max(done, len(findings.runs))
        reporter.progress(done / findings.runs_in_all, f"{done} of {findings.runs_in_all} runs done")
        new = set(findings.finished) - sent
        sent.update(new)
        for run in findings.runs:
            if run.repeat in new:
                reporter.partial(run)

    with contextlib.suppress(StoppedError):
        alone_if_quick(reporter, partial(run_experiment, experiment, on_progress=report), scheduler)


def alone_if_quick(reporter: Reporter, work: Callable[..., T], scheduler: str | None) -> T:
    """Try the work in this process, which is warm, and begin again on every core if it turns out to be long.

    Most tables are done sooner than other processes could start. The figures are the same either way.
    """
    if scheduler is None:
        deadline = time.process_time() + SECONDS_ALONE
        try:
            return work(workers=1, cancel=lambda: reporter.cancelled() or time.process_time() >= deadline)
        except StoppedError:
            if reporter.cancelled():
                raise
    return work(scheduler=scheduler, cancel=reporter.cancelled)
