"""A box with norm 1, by the paper's two problems (Proposition 4).

V(x) = min(b·x, CVaR(x) + ε/α), so the better of the min-max decision and the sample optimum is optimal.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from engine.arrays import Floats
from engine.methods.base import Method, Outcome, Path, needs_even_scales
from engine.methods.saa import minimise_cvar
from engine.run import Run
from engine.search.incumbent import Incumbent
from engine.search.one_piece import solve_deterministic
from engine.study import Study
from engine.supports.box import BoxRegion


def needs(study: Study) -> str | None:
    fits = isinstance(study.region, BoxRegion) and study.norm == 1
    return needs_even_scales(study) if fits else "a box support and norm 1"


def path(study: Study, radii: Sequence[float], run: Run) -> Path:
    upper, ball = study.region.upper, study.ball

    @cache
    def sampled(gap: float) -> Incumbent:
        return minimise_cvar(study, replace(run.inner(), gap=gap))

    @cache
    def capped(gap: float) -> Incumbent:
        return solve_deterministic(study, replace(run.inner(), gap=gap), upper)

    def minimise(reach: float) -> Incumbent:
        def worst_case(x: Floats) -> float:
            return min(float(upper @ x), ball.risk.of(ball.costs @ x) + reach)

        best = Incumbent(study, run, worst_case, ball.sizes)
        with best.until_stopped():
            # A gap of the CVaR is too wide if the reach cancels most of it, as it can with negative costs.
            for gap in (run.gap / 4, 0.0):
                best.offer_feasible(sampled(gap).chosen)
                best.prove(sampled(gap).bound)
                if not best.done:
                    best.offer_feasible(capped(gap).chosen)
                    best.prove(min(capped(gap).bound, sampled(gap).bound + reach))
                if best.done:
                    return best
            best.prove(best.cutoff)
        return best

    yield from enumerate(Outcome.of(minimise(ball.reach(radius))) for radius in radii)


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
