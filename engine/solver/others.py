"""Any other solver that PuLP finds installed."""

import functools
import math
import warnings

import numpy as np
import pulp

from engine.checks.errors import InputError, SolverError
from engine.checks.names import listing
from engine.run import Run
from engine.solver.highs import Answer
from engine.solver.modelling import Model

HIGHS = "HiGHS"
# These can't branch, or need whole coefficients.
_UNSUITED = {"CLARABEL", "Clarabel", "GLOP", "PDLP", "CPSAT"}


@functools.cache
def installed_solvers() -> tuple[str, ...]:
    """The names that `solver=` takes, HiGHS first."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        found = pulp.listSolvers(onlyAvailable=True)
    return (HIGHS, *(name for name in found if name != HIGHS and name not in _UNSUITED))


def check_solver(name: object) -> None:
    if name is not None and name != HIGHS and name not in installed_solvers():
        raise InputError(f"The solver '{name}' is not installed. These are: {listing(installed_solvers(), 20)}.")


def solve_with(name: str, model: Model, run: Run, gap: float) -> Answer:
    """Solve through PuLP. It passes no bound on, so the only one is what a finished solve proves by its gap."""
    if run.stopped:
        return Answer([], -math.inf, False)
    limit = None if run.remaining == math.inf else run.remaining
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            outcome = model.problem.solve(pulp.getSolver(name, msg=False, timeLimit=limit, gapRel=gap))
    except pulp.PulpSolverError as error:
        raise SolverError(f"{name} failed: {error}") from error
    optimal, infeasible, has_solution = _read(outcome, model)
    if run.stopped:
        optimal = infeasible = False
    elif not (optimal or infeasible or has_solution):
        raise SolverError(f"{name} stopped without an answer.")
    if not has_solution:
        return Answer([], math.inf if infeasible else -math.inf, infeasible)
    point = np.array([variable.varValue or 0.0 for variable in model.variables])
    value = float(model.problem.objective.valueOrDefault())
    return Answer([point], value - gap * abs(value) if optimal else -math.inf, optimal)


def _read(outcome: object, model: Model) -> tuple[bool, bool, bool]:
    """Whether it is optimal, infeasible, and has a solution. PuLP 3 returns a number, and PuLP 4 an object."""
    if isinstance(outcome, int):
        found = model.problem.sol_status
        usable = found in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
        return found == pulp.LpSolutionOptimal, outcome == pulp.LpStatusInfeasible, usable
    status = getattr(outcome, "status").name  # noqa: B009
    return status in ("Optimal", "GapLimit"), status == "Infeasible", bool(getattr(outcome, "has_solution"))  # noqa: B009
