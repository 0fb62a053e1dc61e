"""Solving a study, pricing a decision of the user's, and writing a model out."""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from engine.checks.errors import InputError
from engine.checks.names import listing, with_nearest
from engine.methods import METHODS, Method
from engine.methods.base import Outcome, result_of
from engine.result import Result
from engine.run import Progress, Run
from engine.search.feasible import decision_model
from engine.solver.files import write_model
from engine.study import Study


def applicable(study: Study, method: str, **options: Any) -> Method:
    """The method of this name, or an error that says why it does not apply."""
    if not isinstance(method, str) or method not in METHODS:
        known = list(METHODS)
        raise InputError(f"There is no method {with_nearest([str(method)], known)}. There are {listing(known, 20)}.")
    if refusal := METHODS[method].refusal(study, **options):
        raise InputError(refusal)
    return METHODS[method]


def solve(
    study: Study,
    method: str = "exact",
    gap: float = 1e-4,
    time_limit: float | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
    **options: Any,
) -> Result:
    """The best decision by `method`, within the relative `gap`.

    After `time_limit` seconds, or once `cancel()` is true, the best decision so far comes back with its bound.
    `options` are the method's own.
    """
    run = Run(gap, time_limit, cancel, on_progress)
    outcome = applicable(study, method, **options).solve(study, run, **options)
    return result_of(outcome, method, study, study.radius, run)


def evaluate(study: Study, chosen: Iterable[str]) -> Result:
    """The figures and worst case of the decision that holds the `chosen` elements."""
    run, flags = Run(), study.flags(chosen)
    if violation := study.violation(flags):
        raise InputError(f"This decision is not feasible: {violation}.")
    result = result_of(Outcome(flags, math.nan, -math.inf, solved=True), "given", study, study.radius, run)
    return replace(result, objective=result.worst_case_cvar)


def export_model(study: Study, method: str = "compact", format: str = "lp", **options: Any) -> str:
    """A one-piece method's mixed integer program as LP or MPS text, in the study's own unit of cost."""
    formulation = applicable(study, method, **options).formulation
    if formulation is None:
        one_piece = [name for name, other in METHODS.items() if other.one_piece]
        raise InputError(f"The method '{method}' solves more than one program. These solve one: {listing(one_piece)}.")
    options.pop("solver", None)
    model, x = decision_model(study)
    formulation(study, **options).formulate(model, x, 1.0)
    legend = [f"x_{index} is {json.dumps(name[:40])}" for index, name in enumerate(study.elements)]
    return write_model(model, format, [f"Tailwise, method {method}", *legend])
