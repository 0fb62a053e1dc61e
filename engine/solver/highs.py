"""HiGHS, holding a model that PuLP built. PuLP 3.3 calls a time-out optimal, so HiGHS's own status is read here."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from engine.arrays import Floats, Indices
from engine.checks.errors import SolverError
from engine.run import Run
from engine.solver.modelling import Program

_STATUS = highspy.HighsModelStatus
_EMPTY = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible, _STATUS.kObjectiveBound)
_STOPPED = (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)

# For small integer programs that come with a cutoff: there, HiGHS's own heuristics and restarts only cost time.
LEAN = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
FIRST_SOLUTION = {"mip_max_improving_sols": 1}


@dataclass(frozen=True)
class Answer:
    """What an integer solve met: solutions with the best last, and a bound that is inf if there is no solution."""

    solutions: list[Floats]
    bound: float
    finished: bool


@dataclass(frozen=True)
class Vertex:
    """An optimum of a linear program."""

    value: float
    point: Floats
    reduced_costs: Floats


def _load(program: Program, run: Run, integer: bool) -> Any:
    highs = highspy.Highs()
    highs.silent()
    matrix = program.rows.matrix
    status = highs.passModel(
        *(len(program.cost), len(program.rows), matrix.nnz, int(highspy.MatrixFormat.kRowwise), 1, program.offset),
        *(program.cost, program.lower, program.upper, program.rows.lower, program.rows.upper),
        *(matrix.indptr, matrix.indices, matrix.data, (program.integer & integer).astype(np.int32)),
    )
    _check(status)
    if run.cancel is not None:
        interrupt = highs.cbMipInterrupt if integer else highs.cbSimplexInterrupt
        interrupt.subscribe(lambda event: event.interrupt(run.stopped))
    return highs


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model: its numbers span too many orders of magnitude.")


def solve_integer(
    program: Program,
    run: Run,
    *,
    gap: float = 0.0,
    absolute_gap: float = 1e-7,
    cutoff: float = math.inf,
    options: Mapping[str, object] | None = None,
    on_bounds: Callable[[float, float], None] | None = None,
) -> Answer:
    """Branch and bound. With a `cutoff`, only cheaper solutions are sought, and the bound is at most the cutoff."""
    if run.stopped:
        return Answer([], -math.inf, False)
    highs = _load(program, run, integer=True)
    settings = {"mip_rel_gap": gap, "mip_abs_gap": absolute_gap, "objective_bound": cutoff, **(options or {})}
    for option, value in {**settings, "time_limit": run.remaining, "mip_improving_solution_save": True}.items():
        highs.setOptionValue(option, value)
    if on_bounds is not None and run.on_progress is not None:
        highs.cbMipInterrupt.subscribe(lambda at: on_bounds(at.data_out.mip_dual_bound, at.data_out.mip_primal_bound))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status not in (_STATUS.kOptimal, *_EMPTY, *_STOPPED):
        raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}.")
    solutions = [np.array(saved.col_value) for saved in highs.getSavedMipSolutions()]
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        solutions.append(np.array(highs.getSolution().col_value))
    if status in _EMPTY:
        return Answer(solutions, cutoff, True)
    if status in _STOPPED:
        return Answer(solutions, min(info.mip_dual_bound, cutoff) if info.mip_node_count >= 0 else -math.inf, False)
    bound = info.mip_dual_bound if program.integer.any() else info.objective_function_value
    return Answer(solutions, min(bound, cutoff), True)


class LiveProgram:
    """A linear relaxation that is edited in place, so that each solve starts from the last basis."""

    def __init__(self, program: Program, run: Run) -> None:
        self._run = run
        self._highs = _load(program, run, integer=False)
        self._highs.setOptionValue("presolve", "off")
        self._columns = np.arange(len(program.cost), dtype=np.int32)

    def add_rows(self, dense: Floats, lower: Floats) -> None:
        """Add the rows dense · v ≥ lower."""
        row, column = np.nonzero(dense)
        starts = np.searchsorted(row, np.arange(len(dense)))
        upper = np.full(len(dense), np.inf)
        _check(self._highs.addRows(len(dense), lower, upper, len(row), starts, column, dense[row, column]))

    def delete_rows(self, rows: Indices) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def set_cost(self, cost: Floats) -> None:
        self._highs.changeColsCost(len(cost), self._columns, cost)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        """Bound the first columns."""
        self._highs.changeColsBounds(len(lower), self._columns[: len(lower)], lower, upper)

    def solve(self) -> Vertex | None:
        """The optimum; None if there is no feasible point, the run is stopped, or the simplex method fails."""
        highs = self._highs
        if self._run.time_limit is not None:
            highs.setOptionValue("time_limit", highs.getRunTime() + self._run.remaining)
        highs.run()
        if highs.getModelStatus() != _STATUS.kOptimal:
            return None
        solution = highs.getSolution()
        return Vertex(highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.col_dual))
