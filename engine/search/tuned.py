"""The tuned exact method.

1. Solve the master's linear relaxation, adding the rows that its optimum breaks.
2. Fix the variables whose reduced cost rules out beating the incumbent.
3. Search the rest: by enumeration where the problem has few rows, and otherwise by HiGHS, first on a small core for
   an incumbent. Price every decision met, add its rows, and go on until the bounds meet.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Flags, Floats
from engine.ball import Ball
from engine.run import Run
from engine.search.enumeration import Enumeration, Planes
from engine.search.feasible import find_first, offer_cheapest
from engine.search.incumbent import Incumbent
from engine.search.master import Master
from engine.solver.highs import LEAN, Vertex, solve_integer
from engine.study import Study
from engine.supports.base import Tail

_FEW_ROWS, _BATCHES = 40, 4000
_CORE_EXTRA = 12
_RELAXATION_ROUNDS, _RELAXATION_SHARE = 300, 0.02


@dataclass(frozen=True)
class Goal:
    """Minimise weight · V(x) + linear · x, where V is the worst-case CVaR at this radius."""

    radius: float = 0.0
    weight: float = 1.0
    linear: Floats | float = 0.0


class Search:
    """Minimises one goal after another for a study, keeping the master's rows between them."""

    def __init__(self, study: Study, run: Run, ball: Ball | None = None) -> None:
        self.study, self.run, self.ball = study, run, ball or study.ball
        self._means, self._sizes = self.ball.costs.mean(axis=0), abs(self.ball.costs).mean(axis=0)
        self._master: Master | None = None
        ball = self.ball
        self._tails = lru_cache(32)(lambda key, radius: ball.worst_tail(np.frombuffer(key, bool) * 1.0, radius))

    def tail(self, chosen: Flags, radius: float) -> Tail:
        return self._tails(chosen.tobytes(), radius)

    def value(self, chosen: Flags, goal: Goal) -> float:
        return float(_slope(self.tail(chosen, goal.radius), goal) @ chosen)

    def minimise(
        self, goal: Goal, known: Iterable[Flags] = (), floor: float = -math.inf, room: float = 1.0
    ) -> Incumbent:
        """`known` are feasible decisions, and `floor` a proven bound. A proof aims for the share `room` of the gap."""
        typical = goal.weight * self._sizes + abs(goal.linear)
        best = Incumbent(self.study, self.run, lambda x: self.value(x > 0.5, goal), typical, room)
        for chosen in known:
            if chosen.tobytes() not in best.met and not (best.found and self.run.stopped):
                best.offer_feasible(chosen)
        if not best.found:
            find_first(best, goal.weight * self._means + goal.linear)
        best.prove(floor)
        while not best.done:
            if self._master is None or not best.suits(self._master.unit):
                self._master = Master(self.study, self.ball, best.unit, self.run)
            _Proof(self, self._master, goal, best).close()
        return best


def _slope(tail: Tail, goal: Goal) -> Floats:
    """Costs under which no decision costs more than its objective, and the tail's own decision as much."""
    return goal.weight * tail.mean + goal.linear


class _Proof:
    """One goal on one master. It gives up if the incumbent gets too cheap for the master's unit."""

    def __init__(self, search: Search, master: Master, goal: Goal, best: Incumbent) -> None:
        self.search, self.master, self.goal, self.best = search, master, goal, best
        self.planes = Planes()
        #: Solutions of the master that were judged already, which an integer solve may not return again.
        self.judged: list[Floats] = []

    @property
    def over(self) -> bool:
        return self.best.done or not self.best.suits(self.master.unit)

    def _cutoff(self) -> float:
        return self.best.cutoff / self.master.unit

    def _prove(self, bound: float) -> None:
        if self.best.suits(self.master.unit):
            self.best.prove(bound * self.master.unit)

    def close(self) -> None:
        master = self.master
        master.aim(self.search.ball.reach(self.goal.radius), self.goal.weight, self.goal.linear)
        self._learn(self.best.chosen)
        root = self._relax()
        if root is None:
            start, floors = master.lower, np.where(master.lower < master.upper, -np.inf, np.inf)
        else:
            x = root.point[: master.elements]
            start = x.round()
            floors = root.value + abs(root.reduced_costs[: master.elements]) - abs(x - start)
            floors[master.lower == master.upper] = np.inf
            if not self.over and master.own == master.elements and len(master.base.rows) <= _FEW_ROWS:
                self._enumerate(start, floors)
            if not self.over:
                core = np.sort(floors)[: (floors <= root.value + 1e-9).sum() + _CORE_EXTRA][-1]
                if core < self._cutoff():
                    self._solve_integer(start, floors <= core)
        while not self.over:
            cutoff = self._cutoff()
            self._prove(min(self._solve_integer(start, floors < cutoff), cutoff))

    def _learn(self, chosen: Flags, at: Floats | None = None) -> Floats:
        """Add a decision's rows to the master, and return the slope of its plane."""
        tail = self.search.ball.strengthened(self.search.tail(chosen, self.goal.radius))
        self.master.add_tail(tail, at)
        slope = _slope(tail, self.goal) / self.master.unit
        self.planes.add(0.0, slope)
        return slope

    def _probe(self, lower: Floats, upper: Floats) -> Vertex | None:
        vertex = self.master.relaxed(lower, upper)
        if vertex is not None:
            slope = vertex.reduced_costs[: len(lower)]
            self.planes.add(vertex.value - slope @ vertex.point[: len(lower)], slope)
        return vertex

    def _relax(self) -> Vertex | None:
        """The relaxation's optimum, once the rows still missing could close little of the gap. None if it fails."""
        master, best, ball = self.master, self.best, self.search.ball
        vertex = None
        for _ in range(_RELAXATION_ROUNDS):
            vertex = self._probe(master.lower, master.upper)
            if vertex is None:
                break
            self._prove(vertex.value)
            if self.over:
                break
            x = vertex.point[: master.elements].clip(0, 1).round(9)
            tail = ball.strengthened(ball.worst_tail(x, self.goal.radius, best.run))
            slope = _slope(tail, self.goal)
            if not master.fractional(vertex).any():
                best.offer(x)
            elif self.search.study.problem.polynomial and not best.run.stopped:
                offer_cheapest(best, np.where(x > 0, slope * (1 - x / 2), slope))
            master.drop_idle(vertex, 4)
            missing = slope @ x / master.unit - vertex.value
            cut = master.add_cuts(self.search.study.problem.cuts(x))
            if not cut and missing <= _RELAXATION_SHARE * min(self._cutoff() - vertex.value, 1.0):
                break
            if not master.add_tail(tail, vertex.point) + cut:
                break
        return vertex

    def _enumerate(self, start: Floats, floors: Floats) -> None:
        master = self.master
        order = np.argsort(floors)
        tree = Enumeration(master.base.rows, self.planes, start, order, floors[order], self._cutoff, self._probe)
        self._judge(*tree.dive())
        for decisions, bounds in tree:
            self._prove(min(tree.bound, self._judge(decisions, bounds)))
            if self.over or tree.batches > _BATCHES:
                return

    def _judge(self, decisions: Floats, bounds: Floats) -> float:
        """Price the candidates, most promising first, until none is left. Returns the bound of any that are."""
        while len(bounds) and bounds.min() < self._cutoff() and not self.over:
            index = bounds.argmin()
            x, bounds[index] = decisions[index], np.inf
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

    def _solve_integer(self, start: Floats, free: Flags) -> float:
        """Search the master with only the `free` variables open. Returns its bound."""
        master, best = self.master, self.best
        lower, upper = np.where(free, master.lower, start), np.where(free, master.upper, start)
        answer = solve_integer(
            master.program(lower, upper, self.judged),
            best.run,
            absolute_gap=best.value / master.unit - self._cutoff(),
            cutoff=self._cutoff(),
            options=LEAN,
            on_bounds=lambda bound, _: best.run.report(best.bound, best.value),
        )
        distinct = {(point[: len(start)] > 0.5).tobytes(): point for point in answer.solutions}
        for point in reversed(distinct.values()):
            if point @ master.cost > self._cutoff() + 1e-6 and point is not answer.solutions[-1]:
                continue
            chosen = point[: len(start)] > 0.5
            repeated = chosen.tobytes() in best.met
            best.offer(chosen)
            if best.run.stopped:
                break
            self._learn(chosen)
            if repeated or chosen.tobytes() not in best.met:
                self.judged.append(point)
        return answer.bound
