"""Closing the gap on one goal.

1. Solve the master's linear relaxation, adding the rows that its optimum breaks.
2. Fix the variables whose reduced cost rules out beating the incumbent.
3. Search the rest: by enumeration where the problem has few rows, and otherwise by HiGHS, first on a small core for
   an incumbent. Price every decision met, add its rows, and go on until the bounds meet.
"""

import itertools
from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats
from engine.search.enumeration import Enumeration, Planes
from engine.search.feasible import offer_cheapest
from engine.search.incumbent import Incumbent
from engine.search.master import Goal, Master
from engine.solver.highs import LEAN, Vertex, solve_integer
from engine.supports.base import Tail

# Enumeration is for problems of at most this many rows, and hands over to HiGHS after this many batches.
_FEW_ROWS, _BATCHES = 40, 4000
_CORE_EXTRA = 12
_DOUBT = 2.5
# The relaxation ends after this many rounds, or when more rows could close only this share of the gap.
_ROUNDS, _SHARE = 300, 0.02


class Proof:
    """Works in the master's unit, and gives up if the incumbent gets too cheap for that.

    `bound` holds within the master's band of prices, and `elsewhere` outside it; both are in the study's unit.
    """

    def __init__(
        self,
        master: Master,
        goal: Goal,
        best: Incumbent,
        tail_of: Callable[[Flags], Tail],
        bound: float,
        elsewhere: float,
    ) -> None:
        self.master, self.goal, self.best, self.tail_of = master, goal, best, tail_of
        self.bound, self.elsewhere = bound, elsewhere
        self.planes = Planes(master.elements)
        #: Solutions that rows alone did not keep the master from returning.
        self.ruled_out: list[Floats] = []

    @property
    def over(self) -> bool:
        return self.bound >= self.best.cutoff or self.best.done or not self.best.suits(self.master.unit)

    def _cutoff(self) -> float:
        return self.best.cutoff / self.master.unit

    def _prove(self, bound: float) -> None:
        if self.best.suits(self.master.unit):
            self.bound = max(self.bound, bound * self.master.unit)
            self.best.prove(min(self.bound, self.elsewhere))

    def _learn(self, chosen: Flags, at: Floats | None = None) -> Floats:
        """Add a decision's rows to the master, and return the slope of its plane. `at` is the master's point there."""
        tail = self.master.ball.strengthened(self.tail_of(chosen))
        self.master.add_tail(tail, at)
        if at is not None and self.master.band is not None:
            self.master.separate(at, self.goal)
        slope = self.goal.slope(tail) / self.master.unit
        self.planes.add(0.0, slope)
        return slope

    def _probe(self, lower: Floats, upper: Floats) -> Vertex | None:
        vertex = self.master.relaxed(lower, upper)
        if vertex is not None:
            slope = vertex.reduced_costs[: len(lower)]
            self.planes.add(vertex.value - float(slope @ vertex.point[: len(lower)]), slope)
        return vertex

    def relax(self) -> Vertex | None:
        """The relaxation's optimum, or None if the simplex method fails."""
        master, best, problem = self.master, self.best, self.best.study.problem
        self._learn(best.chosen)
        for _ in range(_ROUNDS):
            vertex = self._probe(master.lower, master.upper)
            if vertex is None:
                break
            self._prove(vertex.value)
            if self.over:
                break
            x = master.decision(vertex.point)
            master.drop_idle(patience=4)
            added, value, slope = master.separate(vertex.point, self.goal)
            if np.array_equal(x, x.round()):
                best.offer(x)
            elif problem.polynomial and not best.run.stopped:
                offer_cheapest(best, slope * (1 - x / 2))
            close = value - vertex.value <= _SHARE * min(self._cutoff() - vertex.value, 1.0)
            if not master.add_cuts(problem.cuts(x)) and (close or not added):
                break
        return vertex

    def close(self, root: Vertex | None) -> None:
        if self.over:
            return
        master = self.master
        # Changing a variable from its value in `start` raises the objective to at least its floor.
        start, floors = master.lower, np.full(master.elements, -np.inf)
        if root is not None:
            x = master.decision(root.point)
            start = x.round()
            floors = root.value + abs(root.reduced_costs[: master.elements]) - abs(x - start)
            floors[master.lower == master.upper] = np.inf
            if master.own == master.elements and len(master.base.rows) <= _FEW_ROWS:
                self._enumerate(start, floors)
            core = np.sort(floors)[: (floors <= root.value + 1e-9).sum() + _CORE_EXTRA][-1]
            if not self.over and core < self._cutoff():
                self._solve_integer(start, floors <= core, proves=False)
        while not self.over:
            self._solve_integer(start, floors < self._cutoff(), proves=True)

    def _enumerate(self, start: Floats, floors: Floats) -> None:
        def enumeration() -> Enumeration:
            """A variable comes early if it is cheap to change, or if the planes disagree on it: that blurs bounds."""
            priority = floors - _DOUBT * self.planes.slopes.std(axis=0)
            return Enumeration(
                self.master.base.rows.widened(), self.planes, start, floors, priority, self._cutoff, self._probe
            )

        self._judge(*enumeration().dive())
        tree = enumeration()
        for decisions, bounds in itertools.islice(tree, _BATCHES):
            left = self._judge(decisions, bounds)
            self._prove(min(tree.bound, left))
            if self.over:
                return

    def _judge(self, decisions: Floats, bounds: Floats) -> float:
        """Price the candidates, most promising first, until none is left. Returns the bound of any that are."""
        while len(bounds) and bounds.min() < self._cutoff() and not self.over:
            index = bounds.argmin()
            x, bounds[index] = decisions[index], np.inf
            self.master.thin()
            vertex = self._probe(x, x)
            if vertex is not None:
                bounds = np.maximum(bounds, self.planes.constants[-1] + decisions @ self.planes.slopes[-1])
            if vertex is None or vertex.value < self._cutoff():
                self.best.offer(x)
                if vertex is not None:
                    bounds = np.maximum(bounds, decisions @ self._learn(x > 0.5, vertex.point))
            alive = bounds < self._cutoff()
            decisions, bounds = decisions[alive], bounds[alive]
        return float(bounds.min(initial=np.inf))

    def _solve_integer(self, start: Floats, free: Flags, proves: bool) -> None:
        """Search the master with only the `free` variables open. That `proves` a bound if no other could pay."""
        master, best, cutoff = self.master, self.best, self._cutoff()
        lower, upper = np.where(free, master.lower, start), np.where(free, master.upper, start)

        def report(bound: float, _: float) -> None:
            proven = min(bound * master.unit, best.cutoff, self.elsewhere) if proves else best.bound
            best.report(max(proven, best.bound))

        answer = solve_integer(
            master.program(lower, upper, self.ruled_out),
            best.run,
            absolute_gap=best.value / master.unit - cutoff,
            cutoff=cutoff,
            options=LEAN,
            on_bounds=report,
        )
        distinct = {(point[: len(start)] > 0.5).tobytes(): point for point in answer.solutions}
        for rank, point in enumerate(reversed(distinct.values())):
            if rank and (best.run.stopped or point @ master.cost > cutoff):
                break
            chosen = point[: len(start)] > 0.5
            repeated = chosen.tobytes() in best.met
            best.offer(point)
            if not best.run.stopped:
                self._learn(chosen, point)
            if repeated or chosen.tobytes() not in best.met:
                self.ruled_out.append(point)
        if proves:
            self._prove(answer.bound)
