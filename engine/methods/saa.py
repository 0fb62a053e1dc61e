"""The sample optimum: the least CVaR of the samples themselves (the paper's CVaR 𝒫).

minimise  t + Σ u_i / (αN)     with   s_i·x − t ≤ u_i,   u ≥ 0,   x ∈ 𝒳
"""

from engine.arrays import Flags, Floats
from engine.methods.base import Method, Outcome
from engine.risk import cvar, tail_size, tail_weights
from engine.run import Run
from engine.search.incumbent import Incumbent
from engine.search.one_piece import Formulation, solve_formulation
from engine.search.tuned import Goal, Search
from engine.solver.modelling import Expression, Model, Variable, dot, total
from engine.study import Study


def cvar_of(model: Model, costs: list[Expression], alpha: float) -> Expression:
    """An expression whose minimum is the CVaR of these equally likely costs. Below α = 1/N that is the largest."""
    t, u = model.variable("t", None), model.vector("u", len(costs))
    for cost, u_i in zip(costs, u, strict=True):
        model.require(cost - t <= u_i)
    return t + total(u) / max(tail_size(len(costs), alpha), 1)


def cvar_formulation(costs: Floats, alpha: float) -> Formulation:
    def formulate(model: Model, x: list[Variable], unit: float) -> None:
        model.minimise(cvar_of(model, [dot(sample / unit, x) for sample in costs], alpha))

    return Formulation(formulate, lambda x: cvar(costs @ x, alpha), costs.mean(axis=0))


def formulation(study: Study) -> Formulation:
    return cvar_formulation(study.costs, study.alpha)


def minimise_cvar(study: Study, run: Run, solver: str | None = None, known: Flags | None = None) -> Incumbent:
    """A named solver gets the program in one piece. Otherwise the tuned search adds its rows as they are needed."""
    if solver is None:
        return Search(study, run).minimise(Goal(), [] if known is None else [known])
    return solve_formulation(study, run, formulation(study), solver)


def solve(study: Study, run: Run, solver: str | None = None) -> Outcome:
    weights = tail_weights(len(study.costs), study.alpha)
    return Outcome.of(minimise_cvar(study, run, solver), details={"owa_weights": weights.tolist()})


SAA = Method(
    name="saa",
    title="Sample optimum",
    summary="The lowest CVaR on your samples, trusting them fully.",
    solve=solve,
    options=("solver",),
    formulation=formulation,
    uses_radius=False,
)
