"""The feasible decisions as a PuLP model, and a first one of them."""

import math

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats
from engine.checks.errors import InfeasibleError
from engine.checks.names import listing
from engine.rows import RowBlock
from engine.run import Run
from engine.search.incumbent import Incumbent
from engine.solver.highs import FIRST_SOLUTION, solve_integer
from engine.solver.modelling import Model, Variable, dot
from engine.study import Study


def decision_model(study: Study) -> tuple[Model, list[Variable]]:
    """A model of x ∈ 𝒳 with no objective yet, and its x."""
    model = Model()
    bounds = zip(study.flags(study.force_in), ~study.flags(study.force_out), strict=True)
    x = [model.variable(f"x_{index}", low, up, integer=True) for index, (low, up) in enumerate(bounds)]
    study.problem.constrain(model, x, forced=bool(study.force_in))
    return model, x


def other_than(point: Floats | Flags, size: int) -> RowBlock:
    """The row that rules out one decision: the first `size` entries of `point`."""
    chosen = point[:size] > 0.5
    return RowBlock(
        sparse.csr_array(np.where(chosen, -1.0, 1.0)[None]), np.array([1.0 - chosen.sum()]), np.array([np.inf])
    )


def offer_cheapest(incumbent: Incumbent, costs: Floats) -> bool:
    """Offer what the problem's own algorithm finds for known costs."""
    study = incumbent.study
    if study.force_in or study.force_out:
        costs = np.where(study.flags(study.force_in), np.minimum(costs, study.region.lower), costs)
        costs = np.where(study.flags(study.force_out), np.inf, costs)
    return incumbent.offer(study.problem.cheapest(costs))


def find_first(incumbent: Incumbent, costs: Floats) -> None:
    """Give the incumbent a decision, so that even the shortest time limit has one to return."""
    offer_cheapest(incumbent, costs)
    if incumbent.found:
        return
    study, run = incumbent.study, incumbent.run
    model, x = decision_model(study)
    model.minimise(dot(costs / (abs(costs).max() or 1.0), x))
    while not incumbent.found:
        answer = solve_integer(model.program(), run, options=FIRST_SOLUTION)
        for point in answer.solutions:
            incumbent.offer(point)
            model.require_rows(other_than(point, len(x)), x)
        if not answer.solutions:
            raise infeasible(study, run) if answer.bound == math.inf else run.nothing_found()


def infeasible(study: Study, run: Run) -> InfeasibleError:
    forced = [
        f"{listing(names)} forced {way}" for names, way in ((study.force_in, "in"), (study.force_out, "out")) if names
    ]
    return InfeasibleError(study.problem.impossible(run) + (f" with {' and '.join(forced)}." if forced else "."))
