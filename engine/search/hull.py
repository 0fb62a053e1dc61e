"""The unrestricted support, where V(x) = CVaR(x) + reach · k^(1 − 1/q) for a decision of k elements.

The charge is concave in k, so some optimum is a vertex of the lower hull of the points (k, least CVaR). A solve with
a linear price μ on k proves the line CVaR ≥ bound − μk. The lines hold at every radius, and are added only where
they leave room for a better decision.
"""

import math

import numpy as np

from engine.arrays import Flags, Floats
from engine.risk import cvar, dual_norm_of_size
from engine.run import Run
from engine.search.incumbent import Incumbent
from engine.search.tuned import Goal, Search
from engine.study import Study


class SizeHull:
    def __init__(self, study: Study, run: Run) -> None:
        self.study, self.run, self.search = study, run, Search(study, run.inner())
        size, count = study.problem.fixed_size(), len(study.elements)
        empty_allowed = study.violation(np.zeros(count, bool)) is None
        self.sizes = np.arange(1, count + 1) if size is None else np.arange(max(size, 1), size + 1)
        self.decisions = [np.zeros(count, bool)] if empty_allowed else []
        self.charges = np.array([dual_norm_of_size(size, study.norm) for size in self.sizes.tolist()])
        self.floors = np.full(len(self.sizes), -np.inf)
        #: For each price solved, the size and CVaR of its optimum.
        self.vertices: dict[float, tuple[int, float]] = {}

    def minimise(self, reach: float) -> Incumbent:
        study = self.study

        def worst_case(x: Floats) -> float:
            return cvar(study.costs @ x, study.alpha) + reach * dual_norm_of_size(x.sum(), study.norm)

        best = Incumbent(study, self.run, worst_case, abs(study.costs).mean(axis=0))
        while True:
            for chosen in self.decisions:
                if chosen.tobytes() not in best.met:
                    best.offer_feasible(chosen)
            bounds = self.floors + reach * self.charges
            best.prove(bounds.min(initial=math.inf))
            if best.found and best.done:
                return best
            price = self._next_price(reach, bounds < best.cutoff)
            if price in self.vertices:
                # Both ends of this edge of the hull are known: only the subproblems' own gaps keep the bounds apart.
                self._tighten(best)
            else:
                self._solve(price)

    def _next_price(self, reach: float, open_sizes: Flags) -> float:
        """The slope of the charge across the first run of sizes that are still open, up to the next known vertex."""
        first = last = int(np.argmax(open_sizes))
        known = {size for size, _ in self.vertices.values()}
        while last + 1 < len(self.sizes) and open_sizes[last + 1] and (last == first or self.sizes[last] not in known):
            last += 1
        if first == last:
            first, last = (first, last + 1) if last + 1 < len(self.sizes) else (max(first - 1, 0), last)
        return reach * float(self.charges[last] - self.charges[first]) / max(last - first, 1)

    def _tighten(self, best: Incumbent) -> None:
        inner = self.search.run
        if inner.gap == 0:
            best.prove(best.cutoff)
        inner.gap = 0.0
        self.vertices.clear()

    def _solve(self, price: float) -> None:
        found = self.search.minimise(Goal(linear=price), self.decisions[-3:])
        size = int(found.chosen.sum())
        self.decisions.append(found.chosen)
        self.vertices[price] = size, found.value - price * size
        self.floors = np.maximum(self.floors, found.bound - price * self.sizes)
