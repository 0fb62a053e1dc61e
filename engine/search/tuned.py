"""The tuned exact method: rows as needed, an incumbent, fixing by reduced cost, and a small integer solve."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.ball import Ball
from engine.run import Run
from engine.search.feasible import find_first, offer_cheapest, other_than
from engine.search.incumbent import Incumbent
from engine.search.master import Master
from engine.solver.highs import LEAN, Vertex, solve_integer
from engine.study import Study
from engine.supports.base import Tail


@dataclass(frozen=True)
class Goal:
    """Minimise weight · V(x) + linear · x, where V is the worst-case CVaR at this radius."""

    radius: float = 0.0
    weight: float = 1.0
    linear: Floats | float = 0.0


class Search:
    def __init__(self, study: Study, run: Run, ball: Ball | None = None) -> None:
        self.study, self.run, self.ball = study, run, ball or study.ball
        self.master: Master | None = None
        self.known: list[Flags] = []

    def minimise(self, goal: Goal, known=(), floor: float = -math.inf) -> Incumbent:
        self.goal, self.linear = goal, goal.linear + np.zeros(len(self.study.elements))
        self.tails: dict[bytes, Tail] = {}
        self.master = None
        costs = self.ball.costs
        typical = goal.weight * abs(costs).mean(axis=0) + abs(self.linear)
        best = self.best = Incumbent(self.study, self.run, self._value, typical)
        for chosen in [*known, *self.known[-3:]]:
            best.offer_feasible(chosen)
        find_first(best, goal.weight * costs.mean(axis=0) + self.linear)
        best.prove(floor)
        while not best.done:
            if self.master is None or not best.suits(self.master.unit):
                self.master = Master(self.study, self.ball, best.unit, self.run)
            self._solve(self.master)
        self.known.append(best.chosen)
        return best

    def _value(self, x):
        tail = self.tails[(x > 0.5).tobytes()] = self.ball.worst_tail(x, self.goal.radius)
        return float(self._slope(tail) @ x)

    def _slope(self, tail):
        return self.goal.weight * tail.mean + self.linear

    def _solve(self, master):
        best = self.best
        master.aim(self.ball.reach(self.goal.radius), self.goal.weight, self.linear)
        master.add_tail(self.tails[best.chosen.tobytes()])
        root = self._relax(master)
        if best.done:
            return
        n = master.elements
        rc, x = root.reduced_costs[:n], root.point[:n]
        core = master.fractional(root)
        core[np.argsort(abs(rc))[: core.sum() + 12]] = True
        self._integer(master, core, root)
        while not best.done:
            free = (abs(rc) <= best.cutoff / master.unit - root.value) | master.fractional(root)
            best.prove(self._integer(master, free, root))

    def _integer(self, master, free, root):
        best = self.best
        x = root.point[: master.elements].round()
        program = master.program(np.where(free, master.lower, x), np.where(free, master.upper, x))
        answer = solve_integer(program, self.run, cutoff=best.cutoff / master.unit, options=LEAN)
        for point in {(p[: master.elements] > 0.5).tobytes(): p for p in answer.solutions}.values():
            best.offer(point)
            tail = self.tails.get((point[: master.elements] > 0.5).tobytes())
            if tail is None or not master.add_tail(tail):
                pass
            master.add_cuts(other_than(point, master.elements))
        return answer.bound * master.unit

    def _relax(self, master):
        best = self.best
        while True:
            vertex = master.relaxed(master.lower, master.upper)
            if vertex is None:
                best.prove(math.inf)
                return None
            best.prove(vertex.value * master.unit)
            x = np.clip(vertex.point[: master.elements], 0, 1)
            x[x < 1e-9] = 0
            tail = self.ball.worst_tail(x, self.goal.radius, self.run)
            if best.done or self._slope(tail) @ x - vertex.value * master.unit < 1e-4 * best.magnitude:
                master.drop_idle(vertex, 1)
                return vertex
            if not master.add_tail(tail, vertex.point):
                return vertex
