"""One method at many radii."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from engine.checks import fields, limits
from engine.checks.errors import InputError
from engine.methods.base import Method, Path, result_of
from engine.result import Result
from engine.run import Progress, Run
from engine.solving import applicable
from engine.study import Study


def sweep(
    study: Study,
    radii: Iterable[float],
    method: str = "exact",
    gap: float = 1e-4,
    time_limit: float | None = None,
    *,
    on_result: Callable[[int, Result], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
    **options: Any,
) -> list[Result]:
    """A result per radius, in order. `on_result(position, result)` gets each one as soon as it is known.

    The `time_limit` is for the whole sweep, and a result's `seconds` is the time since the one before it.
    """
    run, chosen = Run(gap, time_limit, cancel, on_progress), applicable(study, method, **options)
    radii = checked_radii(radii)
    results: dict[int, Result] = {}
    before = 0.0
    for position, outcome in _path(chosen, study, radii, run, options) if radii else ():
        result = result_of(outcome, method, study, radii[position], run)
        results[position], before = replace(result, seconds=result.seconds - before), result.seconds
        if on_result is not None:
            on_result(position, results[position])
    return [results[position] for position in range(len(radii))]


def checked_radii(radii: Iterable[float]) -> list[float]:
    checked = []
    for radius in fields.entries(radii, "The radii"):
        checked.append(fields.number(radius, "A radius", low=0))
        if len(checked) > limits.RADII:
            raise InputError(f"A sweep can have at most {limits.RADII:,} radii.")
    return checked


def _path(method: Method, study: Study, radii: Sequence[float], run: Run, options: dict[str, Any]) -> Path:
    if method.path is not None:
        return method.path(study, radii, run, **options)
    if method.uses_radius:
        return enumerate(method.solve(study.replace(radius=radius), run, **options) for radius in radii)
    return enumerate([method.solve(study, run, **options)] * len(radii))
