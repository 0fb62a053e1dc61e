"""The sample optimum: the least CVaR of the samples themselves (the paper's CVaR 𝒫).

minimise  t + Σ w_i u_i / α     with   s_i·x − t ≤ u_i,   u ≥ 0,   x ∈ 𝒳

The rows' probabilities w_i are 1/N unless they are weighted.
"""

from collections.abc import Iterable

from engine.arrays import Flags, Floats
from engine.methods.base import Method, Outcome
from engine.risk import Risk, tail_weights
from engine.run import Run
from engine.search.incumbent import Incumbent
from engine.search.one_piece import Formulation, Unit, solve_formulation
from engine.search.tuned import Goal, Search
from engine.solver.modelling import Expression, Model, Variable, dot
from engine.study import Study


def cvar_of(model: Model, costs: Iterable[Expression], risk: Risk, samples: Floats) -> Expression:
    """An expression whose minimum is the CVaR of these costs, one per row and none below that of its sample.

    At α = 1, rounded weights could let t fall for ever, so it stops at the least that any row can cost.
    """
    t = model.variable("t", float(samples.clip(max=0).sum(axis=1).min()) if risk.alpha == 1 else None)
    u = model.vector("u", len(risk.caps))
    for cost, u_i in zip(costs, u, strict=True):
        model.require(cost - t <= u_i)
    return t + dot(risk.caps, u)


def cvar_formulation(costs: Floats, risk: Risk) -> Formulation:
    def formulate(model: Model, x: list[Variable], unit: Unit) -> None:
        model.minimise(cvar_of(model, (dot(unit.of(sample), x) for sample in costs), risk, unit.of(costs)))

    return Formulation(formulate, lambda x: risk.of(costs @ x), risk.masses @ costs)


def formulation(study: Study) -> Formulation:
    return cvar_formulation(study.costs, study.ball.risk)


def minimise_cvar(study: Study, run: Run, solver: str | None = None, known: Flags | None = None) -> Incumbent:
    """A named solver gets the program in one piece. Otherwise the tuned search adds its rows as they are needed."""
    if solver is None:
        return Search(study, run).minimise(Goal(), [] if known is None else [known])
    return solve_formulation(study, run, formulation(study), solver)


def solve(study: Study, run: Run, solver: str | None = None) -> Outcome:
    details = {} if study.weighted else {"owa_weights": tail_weights(len(study.costs), study.alpha).tolist()}
    return Outcome.of(minimise_cvar(study, run, solver), details=details)


SAA = Method(
    name="saa",
    title="Sample optimum",
    summary="The best CVaR on your samples, trusting them fully.",
    solve=solve,
    options=("solver",),
    formulation=formulation,
    uses_radius=False,
)
