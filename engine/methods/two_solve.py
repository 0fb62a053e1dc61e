"""A box with norm 1, by the paper's two problems (Proposition 4).

V(x) = min(b·x, CVaR(x) + ε/α), so the better of the min-max decision and the sample optimum is optimal.
"""

from collections.abc import Sequence

from engine.arrays import Floats
from engine.methods.base import Method, Outcome, Path
from engine.methods.saa import minimise_cvar
from engine.risk import cvar
from engine.run import Run
from engine.search.incumbent import Incumbent
from engine.search.one_piece import solve_deterministic
from engine.study import Study
from engine.supports.box import BoxRegion


def needs(study: Study) -> str | None:
    return None if isinstance(study.region, BoxRegion) and study.norm == 1 else "a box support and norm 1"


def path(study: Study, radii: Sequence[float], run: Run) -> Path:
    upper, costs = study.region.upper, study.costs
    capped = solve_deterministic(study, run.inner(), upper)
    sampled = minimise_cvar(study, run.inner(), known=capped.chosen)
    for position, radius in enumerate(radii):

        def worst_case(x: Floats, reach: float = radius / study.alpha) -> float:
            return min(float(upper @ x), cvar(costs @ x, study.alpha) + reach)

        best = Incumbent(study, run, worst_case, sampled.typical)
        best.offer_feasible(sampled.chosen)
        best.offer_feasible(capped.chosen)
        best.prove(min(capped.bound, sampled.bound + radius / study.alpha))
        yield position, Outcome.of(best)


def solve(study: Study, run: Run) -> Outcome:
    return next(path(study, [study.radius], run))[1]


TWO_SOLVE = Method(
    name="two-solve",
    title="Two problems",
    summary="The paper's exact method for a box and norm 1: the better of the sample optimum and the min-max decision.",
    solve=solve,
    needs=needs,
    path=path,
)
