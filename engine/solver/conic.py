"""Clarabel, for the convex subproblems."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.checks.errors import SolverError
from engine.rows import RowBlock
from engine.run import Run
from engine.solver import stopping
from engine.solver.highs import LiveProgram, Vertex
from engine.solver.modelling import Program

# Clarabel asks whether to stop once in each step. With more terms than this its first step can take over half a
# second, so the program is built and solved in a process that can be ended.
_MOST_TERMS_HERE = 400_000
_ALWAYS = {"verbose": False, "direct_solve_method": "qdldl", "presolve_enable": False}
_SETTINGS: tuple[dict[str, object], ...] = (
    {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10},
    {"max_step_fraction": 0.9, "equilibrate_enable": False, "tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9},
    {"max_step_fraction": 0.7, "min_switch_step_length": 1e-3, "max_iter": 500},
)


@dataclass(frozen=True)
class Cones:
    """The points v whose rhs − matrix · v lies in a product of cones, each a kind and a size or exponent."""

    matrix: sparse.csr_array
    rhs: Floats
    kinds: Sequence[tuple[str, float]]

    def __and__(self, other: "Cones") -> "Cones":
        matrix = sparse.vstack([self.matrix, other.matrix], format="csr")
        return Cones(matrix, np.concatenate([self.rhs, other.rhs]), [*self.kinds, *other.kinds])


def at_most(matrix: Any, rhs: Floats) -> Cones:
    return Cones(sparse.csr_array(matrix), rhs, [("nonnegative", len(rhs))])


@lru_cache(16)
def norm_cone(size: int, norm: float) -> Cones:
    """‖y‖_q ≤ r over the variables (y, r), followed by `size` helper variables unless q is 2 or ∞."""
    eye, ones = sparse.eye_array(size), np.ones((size, 1))
    if norm == math.inf:
        return at_most(sparse.block_array([[eye, -ones], [-eye, -ones]]), np.zeros(2 * size))
    if norm == 2:
        matrix = sparse.block_array([[None, -ones[:1]], [-eye, None]], format="csr")
        return Cones(matrix, np.zeros(size + 1), [("second-order", size + 1)])
    summed = at_most(np.r_[np.zeros(size), -1, np.ones(size)][None], np.zeros(1))
    if norm == 1:
        return summed & at_most(sparse.block_array([[eye, 0 * ones, -eye], [-eye, None, -eye]]), np.zeros(2 * size))
    # |y_j| ≤ z_j^(1/q) r^(1 − 1/q), with Σz ≤ r
    index = np.arange(size)
    columns = np.column_stack([size + 1 + index, np.full(size, size), index]).ravel()
    matrix = sparse.csr_array((-np.ones(3 * size), (np.arange(3 * size), columns)))
    return summed & Cones(matrix, np.zeros(3 * size), [("power", 1 / norm)] * size)


#: Gives the cost and the cones of a program. It may be sent to another process.
Build = Callable[[], tuple[Floats, Cones]]


def attempts(build: Build, terms: int, run: Run) -> Iterator[tuple[Floats, Floats]]:
    """Minimise cost · v in ever more careful ways, and yield each v with its duals. `terms` is the program's size.

    The caller judges them, as a solver's status says little about a badly scaled program. Raises StoppedError once the
    run is stopped.
    """
    run.check()
    built = cache(build)
    for changes in _SETTINGS:
        if terms <= _MOST_TERMS_HERE:
            answer = _solve(built, changes, run)
        else:
            answer = stopping.apart(_solve, (build, changes), run, lambda *news: None)
        if answer is None:
            raise run.nothing_found()
        if all(np.isfinite(part).all() for part in answer):
            yield answer
        if changes is _SETTINGS[0] and terms <= _MOST_TERMS_HERE and (answer := _by_simplex(*built(), run)):
            yield answer


def _by_simplex(cost: Floats, cones: Cones, run: Run) -> tuple[Floats, Floats] | None:
    """A vertex has no noise in the multipliers of idle rows. None if the program is not linear, or HiGHS fails."""
    if any(kind not in ("zero", "nonnegative") for kind, _ in cones.kinds):
        return None
    exact, free = equations(cones.kinds), np.full(len(cost), np.inf)
    rows = RowBlock(cones.matrix, np.where(exact, cones.rhs, -np.inf), cones.rhs)
    vertex = simplex(Program(cost, -free, free, np.zeros(len(cost), bool), rows), run)
    return None if vertex is None else (vertex.point, np.where(exact, -vertex.duals, np.maximum(-vertex.duals, 0)))


def equations(kinds: Sequence[tuple[str, float]]) -> Flags:
    """Which rows of linear cones are equations."""
    return np.repeat([kind == "zero" for kind, _ in kinds], [int(rows) for _, rows in kinds])


def simplex(program: Program, run: Run) -> Vertex | None:
    """A linear program's optimum, or None if HiGHS refuses its numbers, fails or is stopped."""
    try:
        return LiveProgram(program, run).solve()
    except SolverError:
        return None


def _solve(
    build: Build, changes: Mapping[str, object], run: Run, on_news: object = None
) -> tuple[Floats, Floats] | None:
    import clarabel

    cost, cones = build()
    made = {"zero": clarabel.ZeroConeT, "nonnegative": clarabel.NonnegativeConeT}
    made["second-order"] = clarabel.SecondOrderConeT
    kinds = [clarabel.PowerConeT(size) if kind == "power" else made[kind](int(size)) for kind, size in cones.kinds]
    settings = clarabel.DefaultSettings()
    for option, value in {**_ALWAYS, **changes}.items():
        setattr(settings, option, value)
    no_squares, matrix = sparse.csc_matrix((len(cost), len(cost))), sparse.csc_matrix(cones.matrix)
    solver = clarabel.DefaultSolver(no_squares, cost, matrix, cones.rhs, kinds, settings)
    with stopping.interruptible(run) as stopped:
        solver.set_termination_callback(lambda _: stopped())
        solution = solver.solve()
    return None if str(solution.status) == "CallbackTerminated" else (np.array(solution.x), np.array(solution.z))
