"""What every method provides, and how its outcome becomes a result."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.arrays import Flags
from engine.checks import fields
from engine.result import Result, WorstCase
from engine.risk import cvar
from engine.run import RESOLUTION, Run
from engine.search.incumbent import Incumbent
from engine.search.one_piece import Formulation
from engine.solver.others import check_solver
from engine.study import Study
from engine.supports.base import Tail


@dataclass(frozen=True)
class Outcome:
    """A method's decision, with its own `objective` there and the `bound` below that objective's optimum.

    `bounds_optimum` says that the objective never exceeds the worst-case CVaR, so that `bound` holds for that too.
    `tail` is the decision's worst case, if the method has it at hand.
    `ratio` is the approximation ratio of an optimal decision.
    """

    chosen: Flags
    objective: float
    bound: float
    solved: bool
    bounds_optimum: bool = True
    ratio: float | None = None
    tail: Tail | None = None
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, best: Incumbent, **claims: Any) -> "Outcome":
        return cls(best.chosen, best.value, best.bound, best.solved, **claims)


#: Yields each radius's position and outcome, in the order in which they are proven.
Path = Iterator[tuple[int, Outcome]]


@dataclass(frozen=True)
class Method:
    """A way to choose a decision.

    `solve(study, run, **options)` gives an Outcome. `needs(study, **options)` says what the study lacks, if anything.
    A one-piece method has a `formulation(study, **options)`. `path(study, radii, run, **options)` is a sweep that is
    faster than a solve per radius.
    """

    name: str
    title: str
    summary: str
    solve: Callable[..., Outcome]
    needs: Callable[..., str | None] = lambda study, **options: None
    options: Sequence[str] = ()
    formulation: Callable[..., Formulation] | None = None
    path: Callable[..., Path] | None = None
    uses_radius: bool = True

    @property
    def one_piece(self) -> bool:
        return self.formulation is not None

    def refusal(self, study: Study, **options: Any) -> str | None:
        """Why the method does not apply to this study, or None if it does."""
        fields.keys(options, f"The options of '{self.name}'", [], self.options)
        check_solver(options.get("solver"))
        lack = self.needs(study, **options)
        return None if lack is None else f"The method '{self.name}' needs {lack}."


def needs_bounded(study: Study, **options: Any) -> str | None:
    return None if study.region.bounded else "a bounded support: a box, a polytope or an ellipsoid"


def needs_unrestricted(study: Study, **options: Any) -> str | None:
    return "the unrestricted support" if study.region.bounded else None


def result_of(outcome: Outcome, method: str, study: Study, radius: float, run: Run) -> Result:
    """Price the decision over the whole ball, and claim only what the figures prove."""
    x = outcome.chosen.astype(float)
    tail, costs = outcome.tail or study.ball.worst_tail(x, radius), study.costs @ x
    worst = float(tail.mean @ x)
    bound = gap = guarantee = None
    if outcome.bounds_optimum and np.isfinite(outcome.bound):
        bound = min(outcome.bound, worst)
        excess = worst - bound
        floor = RESOLUTION / max(run.gap, RESOLUTION) * float(abs(study.costs).mean(axis=0) @ x)
        gap = excess / (max(abs(worst), floor) or excess) if excess else 0.0
        # A ratio is proven for the method's optimum. A decision that is only near it earns what its own bound shows.
        if outcome.ratio is not None and outcome.solved and (bound > 0 or not excess):
            guarantee = max(outcome.ratio, worst / bound if excess > RESOLUTION * worst else 1.0)
    return Result(
        method=method,
        status=run.status(outcome.solved),
        seconds=run.seconds,
        radius=radius,
        chosen=tuple(study.elements[position] for position in np.flatnonzero(outcome.chosen).tolist()),
        objective=float(outcome.objective),
        worst_case_cvar=worst,
        lower_bound=bound,
        gap=gap,
        guarantee=guarantee,
        empirical_cvar=cvar(costs, study.alpha),
        mean=float(costs.mean()),
        worst_case=WorstCase.of_tail(tail, study.alpha, study.region),
        elements=study.elements,
        notes=outcome.notes,
        details={**outcome.details, "objective_bound": float(outcome.bound) if np.isfinite(outcome.bound) else None},
    )
