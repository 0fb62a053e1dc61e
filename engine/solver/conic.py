"""Clarabel, for the convex subproblems."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from engine.arrays import Floats
from engine.checks.errors import SolverError

_USABLE = ("Solved", "AlmostSolved")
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


def equal(matrix: Any, rhs: Floats) -> Cones:
    return Cones(sparse.csr_array(matrix), rhs, [("zero", len(rhs))])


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


def attempts(cost: Floats, cones: Cones) -> Iterator[tuple[bool, Floats, Floats]]:
    """Minimise cost · v under ever more careful settings. Yields whether Clarabel converged, v, and the duals."""
    import clarabel

    made = {"zero": clarabel.ZeroConeT, "nonnegative": clarabel.NonnegativeConeT}
    made["second-order"] = clarabel.SecondOrderConeT
    kinds = [clarabel.PowerConeT(size) if kind == "power" else made[kind](int(size)) for kind, size in cones.kinds]
    problem = (sparse.csc_matrix((len(cost), len(cost))), cost, sparse.csc_matrix(cones.matrix), cones.rhs, kinds)
    for changes in _SETTINGS:
        settings = clarabel.DefaultSettings()
        for option, value in {**_ALWAYS, **changes}.items():
            setattr(settings, option, value)
        solution = clarabel.DefaultSolver(*problem, settings).solve()
        point, duals = np.array(solution.x), np.array(solution.z)
        if np.isfinite(point).all() and np.isfinite(duals).all():
            yield str(solution.status) in _USABLE, point, duals


def minimise(cost: Floats, cones: Cones) -> Floats:
    for converged, point, _ in attempts(cost, cones):
        if converged:
            return point
    raise SolverError("Clarabel did not converge on the support. Check that its numbers are of like size.")
