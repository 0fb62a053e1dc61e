"""The unrestricted support, by the paper's family of programs (Theorem 3 and the model below it).

    minimise  CVaR(x) + λ^(1 − 1/q) ε/α     with   Σ x_j ≤ λ,   x ∈ 𝒳

for each whole λ, from the most elements down to the fewest. An optimum of k elements also answers every λ between k
and its own, so those are skipped. Norms 1 and ∞ take one program.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from engine.arrays import Floats
from engine.methods import saa
from engine.methods.base import Method, Outcome, needs_unrestricted
from engine.risk import dual_norm_of_size
from engine.run import Run
from engine.search.one_piece import Formulation, solve_formulation, start
from engine.solver.modelling import Model, Variable, total
from engine.study import Study


def with_norm(base: Formulation, price: float, norm: float) -> Callable[[Floats], float]:
    """The objective base(x) + price · ‖x‖_q′."""
    return lambda x: base.objective(x) + price * dual_norm_of_size(x.sum(), norm)


def single_program(base: Formulation, price: float, norm: float) -> Formulation:
    """‖x‖_q′ is Σ x_j for norm ∞, and the largest x_j for norm 1."""

    def formulate(model: Model, x: list[Variable], unit: float) -> None:
        base.formulate(model, x, unit)
        length = model.variable("length")
        for part in [total(x)] if norm == math.inf else x:
            model.require(part <= length)
        model.minimise(model.problem.objective + price / unit * length)

    return Formulation(formulate, with_norm(base, price, norm), base.costs + price * (norm == math.inf))


def at_most(base: Formulation, size: int) -> Formulation:
    def formulate(model: Model, x: list[Variable], unit: float) -> None:
        base.formulate(model, x, unit)
        model.require(total(x) <= size)

    return replace(base, formulate=formulate, admits=lambda x: x.sum() <= size)


def over_sizes(study: Study, run: Run, base: Formulation, price: float) -> Outcome:
    """Minimise base(x) + price · ‖x‖_q′."""
    if study.norm in (1, math.inf):
        return Outcome.of(solve_formulation(study, run, single_program(base, price, study.norm)))
    best = start(study, run, with_norm(base, price, study.norm), base.costs)
    size, sizes = len(study.elements), []
    larger = math.inf  # bounds the objective of every decision above `size`
    while size >= 0 and not best.done:
        within = solve_formulation(study, run.inner(), at_most(base, size))
        if within.found:
            best.offer(within.chosen)
        best.prove(min(larger, within.bound))
        if not within.solved:
            break
        size = int(within.chosen.sum())
        larger = min(larger, within.bound + price * dual_norm_of_size(size, study.norm))
        sizes.append({"size": size, "objective": best.objective(within.chosen * 1.0)})
        size -= 1
    if size < 0:
        best.prove(larger)
    return Outcome.of(best, details={"sizes": sizes[::-1]})


def solve(study: Study, run: Run) -> Outcome:
    return over_sizes(study, run, saa.formulation(study), study.radius / study.alpha)


CARDINALITY = Method(
    name="cardinality",
    title="One program per size",
    summary="The paper's exact method for the unrestricted support: the best decision of each size, compared.",
    solve=solve,
    needs=needs_unrestricted,
)
