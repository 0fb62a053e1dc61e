"""Classical robust optimization: minimise the largest cost over the support."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.ball import Ball
from engine.methods.base import Method, Outcome, needs_bounded
from engine.risk import Risk
from engine.run import Run
from engine.search.one_piece import solve_deterministic
from engine.search.tuned import Goal, Search
from engine.study import Study
from engine.supports.base import Tail
from engine.supports.bounded import BoundedRegion, bounded
from engine.supports.box import BoxRegion


@dataclass(frozen=True)
class _Anywhere(Ball):
    """One sample that moves for free, so that each row of the search is z ≥ ξ·x."""

    region: BoundedRegion

    def worst_tail(self, x: Floats, radius: float, run: Run | None = None) -> Tail:
        return Tail(np.zeros(1, np.intp), np.ones(1), self.region.farthest(x, run)[None], np.zeros(1))

    def strengthened(self, tail: Tail) -> Tail:
        return tail


def solve(study: Study, run: Run) -> Outcome:
    region = bounded(study.region)
    if isinstance(region, BoxRegion):
        return Outcome.of(solve_deterministic(study, run, region.upper), bounds_optimum=False)
    anywhere = _Anywhere(region.inner[None], region, Risk.even(1, 1.0), study.ball.metric)
    return Outcome.of(Search(study, run, anywhere).minimise(Goal()), bounds_optimum=False)


MINMAX = Method(
    name="minmax",
    title="Min-max",
    summary="The best total if the worst that the support allows comes true.",
    solve=solve,
    needs=needs_bounded,
    uses_radius=False,
)
