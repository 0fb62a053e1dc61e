"""The worst-case CVaR as one mixed integer program, by Esfahani and Kuhn's dual. For a support Cξ ≤ d:

minimise  t + λ ε/α + Σ w_i u_i / α
with      s_i·x + g_i·(d − C s_i) − t ≤ u_i,    ‖scale ∘ (x − Cᵀg_i)‖_q′ ≤ λ,    g, u ≥ 0,    x ∈ 𝒳
"""

import math

import numpy as np

from engine.arrays import Floats
from engine.methods.base import Method, Outcome
from engine.methods.cardinality import single_program
from engine.methods.saa import cvar_formulation, cvar_of
from engine.run import Run
from engine.search.one_piece import Formulation, Unit, solve_formulation
from engine.solver.modelling import Expression, Model, Variable, dot, total
from engine.study import Study
from engine.supports.bounded import BoundedRegion, bounded
from engine.supports.box import BoxRegion


def needs(study: Study, **options: object) -> str | None:
    if study.norm not in (1, math.inf):
        return "norm 1 or infinity, since any other makes the program conic"
    if isinstance(study.region, BoundedRegion) and study.region.rows is None:
        return "a support with flat sides, since an ellipsoid makes the program conic"
    return None


def formulation(study: Study, run: Run | None = None) -> Formulation:
    ball = study.ball
    reach = ball.reach(study.radius)
    if not study.region.bounded:
        return single_program(cvar_formulation(study.costs, ball.risk), reach, ball.metric)
    largest = max(abs(study.costs).max(), abs(study.region.upper).max())

    def formulate(model: Model, x: list[Variable], unit: Unit) -> None:
        # The short form subtracts rooms from bounds, where a huge one would drown the other costs.
        short = (
            isinstance(study.region, BoxRegion) and study.norm == math.inf and largest <= unit.size * unit.highest / 100
        )
        price = model.variable("price")
        costs = (_box_dual if short else _polyhedron_dual)(study, model, x, price, unit)
        model.minimise(cvar_of(model, costs, ball.risk, unit.of(study.costs)) + reach / unit.size * price)

    grace = run and run.with_grace()
    return Formulation(formulate, lambda x: float(ball.worst_tail(x, study.radius, grace).mean @ x), ball.means)


def _box_dual(study: Study, model: Model, x: list[Variable], price: Variable, unit: Unit) -> list[Expression]:
    """On a box with norm ∞, h_i is b·x − Σ_j (b_j − s_ij) z_ij, with 0 ≤ z_ij ≤ x_j and Σ_j scale_j z_ij ≤ λ."""
    upper, costs = study.region.upper / unit.size, []
    for i, sample in enumerate(study.costs / unit.size):
        z = model.vector(f"z_{i}", len(x))
        for z_j, x_j in zip(z, x, strict=True):
            model.require(dot((1, -1), (z_j, x_j)) <= 0)
        model.require(dot(study.ball.metric.scales, z) <= price)
        costs.append(dot(np.r_[upper, sample - upper], x + z))
    return costs


def _polyhedron_dual(study: Study, model: Model, x: list[Variable], price: Variable, unit: Unit) -> list[Expression]:
    normals, limits = bounded(study.region).inequalities()
    columns = [(np.flatnonzero(column), column[column != 0]) for column in normals.T]
    costs, scales = [], study.ball.metric.scales.tolist()
    for i, sample in enumerate(study.costs):
        g = model.vector(f"g_{i}", len(limits))
        sizes = model.vector(f"size_{i}", len(x)) if study.norm == math.inf else [price] * len(x)
        for x_j, scale, size, (rows, values) in zip(x, scales, sizes, columns, strict=True):
            difference = dot([scale, *(-scale * values)], [x_j, *(g[row] for row in rows)])
            model.require(difference <= size)
            model.require(-difference <= size)
        if study.norm == math.inf:
            model.require(total(sizes) <= price)
        rooms: Floats = np.maximum(limits - normals @ sample, 0)
        costs.append(dot(unit.of(np.r_[sample, rooms]), x + g))
    return costs


def solve(study: Study, run: Run, solver: str | None = None) -> Outcome:
    return Outcome.of(solve_formulation(study, run, formulation(study, run), solver))


COMPACT = Method(
    name="compact",
    title="One-piece MILP",
    summary="The same optimum as the exact method, from a single mixed integer program that any solver can take.",
    solve=solve,
    needs=needs,
    options=("solver",),
    formulation=formulation,
)
