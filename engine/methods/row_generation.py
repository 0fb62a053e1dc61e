"""The paper's row generation, over distributions of N equal atoms.

    minimise  z     with   ζ·x ≤ z  for each ζ in 𝒰′,   x ∈ 𝒳

Each round solves this for a lower bound, asks the adversary for the decision's worst distribution and an upper
bound, and adds the mean ζ of that distribution's tail to 𝒰′.
"""

import math

import numpy as np

from engine.arrays import Floats
from engine.methods.adversary import Adversary
from engine.methods.base import Method, Outcome, needs_bounded
from engine.risk import tail_count, tail_size
from engine.run import Run
from engine.search.one_piece import Formulation, Unit, solve_formulation, start
from engine.solver.modelling import Model, Variable, dot
from engine.study import Study


def nearest_levels(alpha: float, rows: int) -> list[float]:
    """The tail shares next to `alpha` that make αN whole; none if `alpha` does."""
    size = tail_size(rows, alpha)
    return [] if size.is_integer() else [count / rows for count in (math.floor(size), math.ceil(size)) if count]


def needs(study: Study) -> str | None:
    rows = len(study.costs)
    if study.weighted:
        return "rows of equal weight, as its adversary moves equal atoms"
    if (lack := needs_bounded(study)) or not (levels := nearest_levels(study.alpha, rows)):
        return lack
    nearest = " or ".join(f"{level:.10g} ({round(level * rows)}/{rows})" for level in levels)
    return f"a tail of whole samples, and alpha × N is {study.alpha * rows:.6g}. Set alpha to {nearest}"


def _master(cuts: Floats) -> Formulation:
    def formulate(model: Model, x: list[Variable], unit: Unit) -> None:
        z = model.variable("z", None)
        for cut in cuts:
            model.require(dot(unit.of(cut), x) <= z)
        model.minimise(dot([1.0], [z]))

    return Formulation(formulate, lambda x: float((cuts @ x).max()), cuts.mean(axis=0))


def solve(study: Study, run: Run) -> Outcome:
    adversary, ball, rows = Adversary(study, run), study.ball, len(study.costs)
    cuts = [study.costs[: tail_count(rows, study.alpha)].mean(axis=0)]
    unpriced = set()

    def equal_atom_value(x: Floats) -> float:
        tail = adversary.worst_tail(x)
        if tail is None:
            unpriced.add(x.astype(bool).tobytes())
            return float(ball.worst_tail(x, study.radius).mean @ x)
        cuts.append(ball.strengthened(tail).mean)
        return float(tail.mean @ x)

    best, rounds = start(study, run, equal_atom_value, study.costs.mean(axis=0)), []
    while not best.done:
        master = solve_formulation(study, run.inner(), _master(np.array(cuts)), known=best.chosen)
        repeated = master.chosen.tobytes() in best.met
        best.offer(master.chosen)
        best.prove(master.bound)
        rounds.append({"lower": best.bound if np.isfinite(best.bound) else None, "upper": best.value})
        if repeated and master.solved:
            # The master's optimum already has its row, so only the solvers' tolerances keep the bounds apart.
            best.prove(best.cutoff)
    x = best.chosen.astype(float)
    note = _note(best.value, float(ball.worst_tail(x, study.radius).mean @ x), run.gap, study.sign)
    if best.chosen.tobytes() in unpriced:
        note = ("The adversary was stopped, so the objective shown is the true worst case, which caps its value.",)
    return Outcome.of(best, notes=note, details={"rounds": rounds})


def _note(equal_atoms: float, whole_ball: float, gap: float, sign: int) -> tuple[str, ...]:
    if whole_ball - equal_atoms <= max(gap, 1e-6) * abs(whole_ball):
        return ()
    return (
        f"The paper's equal-atom value, {sign * equal_atoms:.6g}, is {'below' if sign > 0 else 'above'} this "
        f"decision's true worst case, {sign * whole_ball:.6g}. Its adversary moves whole samples only, and moving "
        "part of a sample further does more harm here.",
    )


ROW_GENERATION = Method(
    name="row-generation",
    title="Row generation",
    summary="The paper's algorithm: a master problem and an integer adversary take turns until their bounds meet.",
    solve=solve,
    needs=needs,
)
