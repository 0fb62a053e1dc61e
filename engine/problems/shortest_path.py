"""A route from one node to another."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from engine.arrays import Flags, Floats
from engine.checks import fields
from engine.checks.errors import InfeasibleError, InputError
from engine.checks.names import find_names, with_nearest
from engine.problems.base import Problem
from engine.problems.graphs import cycle_cuts, ends_of
from engine.problems.labels import Labels
from engine.problems.network import Network
from engine.rows import RowBlock
from engine.run import Run
from engine.solver.modelling import Model, Variable


@dataclass(frozen=True)
class ShortestPath(Problem):
    """Choose a route that visits no node twice.

    Args:
        arcs: Each element's (from, to). Parallel arcs are allowed.
        source, target: The nodes at its two ends.
        directed: False if every arc can be travelled both ways.

    Raises:
        InputError: If an end is no node. A study refuses profits, negative costs, and ends that no route joins.

    Example:
        >>> import engine, pandas as pd
        >>> minutes = pd.DataFrame({"A->B": [5, 20], "B->C": [5, 6], "A->C": [16, 18]})
        >>> route = engine.ShortestPath({name: name.split("->") for name in minutes}, "A", "C")
        >>> engine.solve(engine.Study(minutes, route, alpha=0.5)).chosen
        ('A->C',)
    """

    kind = "shortest-path"

    arcs: Mapping[str, tuple[str, str]]
    source: str
    target: str
    directed: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.directed, bool | np.bool_):
            raise InputError(f"'directed' must be true or false, not {fields.shown(self.directed)}.")
        self._store(arcs=fields.by_name(self.arcs, "The arcs", fields.pair), directed=bool(self.directed))
        self._store(source=self._node(self.source, "The source"), target=self._node(self.target, "The target"))
        if self.source == self.target:
            raise InputError(f"The source and the target are both {self.source}: a route needs two different ends.")

    def _node(self, given: object, what: str) -> str:
        name, nodes = fields.tag(given, what), self._ends[0].names
        (position,) = find_names([name], nodes)
        if position is None:
            raise InputError(f"{what} is not a node of any arc: {with_nearest([name], nodes)}.")
        return nodes[position]

    @cached_property
    def _ends(self) -> tuple[Labels, Labels]:
        return ends_of(self.arcs.values())

    @cached_property
    def _ways(self) -> tuple[Labels, Labels]:
        """Each way that an element can be travelled: all of them forward, then backward if undirected."""
        if self.directed:
            return self._ends
        return ends_of([*self.arcs.values(), *((head, tail) for tail, head in self.arcs.values())])

    @cached_property
    def _terminals(self) -> tuple[int, int]:
        return self._ends[0].names.index(self.source), self._ends[0].names.index(self.target)

    @cached_property
    def network(self) -> Network:
        tails, heads = self._ways
        return Network(tails.of, heads.of, np.arange(len(tails.of)) % len(self.arcs), len(tails), *self._terminals)

    def aligned(self, elements: tuple[str, ...]) -> Self:
        problem = replace(self, arcs=fields.in_order(self.arcs, elements, "the arcs"))
        if problem.cheapest(np.ones(len(elements))) is None:
            raise InfeasibleError(f"{self.impossible(Run())}.")
        return problem

    def check_goal(self, sign: int) -> None:
        if sign < 0:
            raise InputError(
                "A route can't be chosen for profit: every detour would pay, and the longest route is another, much "
                "harder problem. Give the arcs' costs instead."
            )

    def check_costs(self, lowest: Floats, what: str) -> None:
        if lowest.min() < 0:
            raise InputError(
                f"A route needs costs of 0 or more, or a cycle could pay: '{list(self.arcs)[lowest.argmin()]}' "
                f"has {lowest.min():g} in {what}."
            )

    def constrain(self, model: Model, x: Sequence[Variable], forced: bool) -> None:
        """One unit of flow from source to target. Cycles never pay, unless one holds an arc that is asked for."""
        way = list(x) if self.directed else model.vector("way", 2 * len(x), 0, 1, integer=forced)
        for edge in range(0 if self.directed else len(x)):
            model.require(way[edge] + way[edge + len(x)] == x[edge])
        (tails, heads), (source, target) = self._ways, self._terminals
        for node, (leaving, entering) in enumerate(zip(tails.totals(way), heads.totals(way), strict=True)):
            model.require(leaving - entering == (node == source) - (node == target))
            if forced:
                model.require(entering <= int(node != source))
        if forced:
            place = model.vector("place", len(tails), 0, len(tails) - 1)
            for tail, head, used in zip(tails.of, heads.of, way, strict=True):
                model.require(place[head] - place[tail] >= 1 - len(tails) * (1 - used))

    def violation(self, chosen: Flags) -> str | None:
        path = self.cheapest(np.where(chosen, 1, np.inf))
        if path is None:
            return f"it doesn't lead from {self.source} to {self.target}"
        spare = np.flatnonzero(chosen & ~path)
        return f"'{list(self.arcs)[spare[0]]}' is not needed for the route" if spare.size else None

    def impossible(self, run: Run) -> str:
        return f"There is no route from {self.source} to {self.target}"

    def cheapest(self, costs: Floats) -> Flags | None:
        route = self.network.shortest(costs)
        return None if route is None else np.bincount(route, minlength=len(costs)) > 0

    def cheapest_with(self, costs: Floats, forced: Flags) -> Flags | None:
        """Join the forced arcs, nearest first, by shortest legs that keep clear of each other."""
        network, chosen = self.network, forced.copy()
        ways = np.flatnonzero(forced[network.elements])
        ways = ways[np.argsort(network.distances(costs)[0][network.tails[ways]], kind="stable")]
        ways = ways[np.sort(np.unique(network.elements[ways], return_index=True)[1])]
        stops = np.r_[
            network.source, np.column_stack([network.tails[ways], network.heads[ways]]).ravel(), network.target
        ]
        (tails, heads), closed = self._ends, np.isin(np.arange(network.nodes), stops)
        for start, end in stops.reshape(-1, 2).tolist():
            closed[[start, end]] = False
            leg = network.shortest(np.where(closed[tails.of] | closed[heads.of], np.inf, costs), start, end)
            if leg is None:
                return None
            chosen[leg] = closed[tails.of[leg]] = closed[heads.of[leg]] = closed[[start, end]] = True
        return chosen

    def tidied(self, chosen: Flags) -> Flags:
        path = self.cheapest(np.where(chosen, 1, np.inf))
        return chosen if path is None else path

    def cuts(self, x: Floats) -> RowBlock | None:
        return cycle_cuts(*self._ends, x)

    def route(self, chosen: Iterable[str]) -> list[str]:
        """The nodes of a feasible decision, from the source to the target."""
        names, used = list(self.arcs), set(chosen)
        route = self.network.shortest(np.array([1 if name in used else np.inf for name in names]))
        if route is None:
            raise InputError(f"These arcs don't lead from {self.source} to {self.target}.")
        nodes = [self.source]
        for tail, head in (self.arcs[names[element]] for element in route):
            nodes.append(head if tail == nodes[-1] else tail)
        return nodes

    def hop_limited(self, costs: Floats) -> Iterator[Flags]:
        """The cheapest route of at most k arcs, for each k at which it gets cheaper (Bellman and Ford)."""
        (tails, heads), (source, target) = self._ways, self._terminals
        cost = np.resize(costs, len(tails.of))
        distance = np.where(np.arange(len(tails)) == source, 0.0, np.inf)
        last_ways: list[dict[int, int]] = []
        while (better := np.flatnonzero((reach := distance[tails.of] + cost) < distance[heads.of])).size:
            better = better[np.argsort(-reach[better])]
            last_ways.append(dict(zip(heads.of[better].tolist(), better.tolist(), strict=True)))
            distance[list(last_ways[-1])] = reach[list(last_ways[-1].values())]
            if target in last_ways[-1]:
                chosen, node = np.zeros(len(costs), bool), target
                for last_way in reversed(last_ways):
                    if node in last_way:
                        chosen[last_way[node] % len(costs)], node = True, tails.of[last_way[node]]
                yield chosen
