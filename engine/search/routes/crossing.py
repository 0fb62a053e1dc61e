"""Branch and bound on where a route crosses the network. The nodes' relaxations are solved in compiled code."""

import queue
from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Indices
from engine.search import compiled
from engine.search.frontier import Frontier
from engine.search.routes.mixing import Mixing
from engine.search.routes.unfolding import Numbers, Unfolded, unfold

# A visit to a node may work through this many arcs.
_WORK, _DEPTH = 60_000.0, 100
# A route that comes up more often than this, in spite of its rows, is branched away.
_TRIES = 2


@dataclass(frozen=True)
class _Node:
    """A record as `compiled.routes` describes it, and the duals that proved its bound."""

    record: Numbers
    duals: Floats


@dataclass(frozen=True)
class _Visit:
    """The nodes left open with their bounds, and the routes that the last relaxation mixed, as arcs of the graph."""

    nodes: list[tuple[float, _Node]]
    stuck: bool
    routes: list[Numbers]
    shares: Floats


def cross(mixing: Mixing) -> None:
    """Branch until the proof is over. Does nothing if the network can't be unfolded."""
    lengths, constant = mixing.plane(mixing.duals)
    if (graph := unfold(mixing.network, lengths, mixing.cutoff - constant)) is None:
        return
    if not len(graph.tails):
        mixing.prove(np.inf)
        return
    tree = _Crossing(mixing, graph)
    while not mixing.over:
        cutoff = mixing.cutoff
        tree.step(cutoff)
        mixing.prove(min(tree.frontier.bound, cutoff))


class _Crossing:
    def __init__(self, mixing: Mixing, graph: Unfolded) -> None:
        mixing.add_rules(only_allowing_less=False)
        self.mixing, self.graph, self.program = mixing, graph, mixing.dense()
        self.kernel = compiled.load("routes", mixing.best.run)
        self.longest = _most_arcs(graph)
        self.spaces: queue.SimpleQueue[tuple[Numbers, Floats]] = queue.SimpleQueue()
        self.times: Counter[bytes] = Counter()
        self.frontier: Frontier[_Node] = Frontier()
        self._add(mixing.bound, _node(np.arange(len(graph.tails)), mixing.duals))

    def _add(self, bound: float, node: _Node) -> None:
        self.frontier.add(bound, node, node.record.nbytes + node.duals.nbytes)

    def step(self, cutoff: float) -> None:
        mixing = self.mixing
        for visit in self.frontier.explore(cutoff, lambda bound, node: self._visit(bound, node, cutoff)):
            nodes = visit.nodes
            self._learn(visit)
            if visit.stuck:
                route = visit.routes[int(visit.shares.argmax())]
                self.times[route.tobytes()] += 1
                visits = self.graph.visits[route]
                if (again := np.flatnonzero(np.bincount(visits) > 1)).size:
                    nodes += self._avoiding(self.graph.heads[route[visits == again[0]][:2]], *nodes.pop())
                elif self.times[route.tobytes()] > _TRIES:
                    nodes += self._without(route, *nodes.pop())
            for bound, node in nodes:
                self._add(bound, node)
        if len(mixing.sides) > len(self.program.row_lower):
            self.program = mixing.dense()

    def _learn(self, visit: _Visit) -> None:
        """Offer the routes, and add the rows that their mixture is short of."""
        if not visit.routes:
            return
        mixing = self.mixing
        routes = [self.graph.elements[route].astype(np.intp) for route in visit.routes]
        mixing.consider(routes)
        if visit.stuck:
            mixing.offer(routes[int(visit.shares.argmax())])
        mixing.learn_mixture(routes, visit.shares)

    def _avoiding(self, copies: Numbers, bound: float, node: _Node) -> list[tuple[float, _Node]]:
        """A route can't pass two copies of one junction, so it avoids one or the other."""
        arcs = node.record[1 : 1 + node.record[0]]
        return [(bound, _node(arcs[self.graph.heads[arcs] != copy], node.duals)) for copy in copies]

    def _without(self, route: Numbers, bound: float, node: _Node) -> list[tuple[float, _Node]]:
        """The node's other routes, by the first arc at which they leave this one."""
        tails, arcs, nodes = self.graph.tails, node.record[1 : 1 + node.record[0]], []
        for arc in route:
            others = (tails[arcs] == tails[arc]) & (arcs != arc)
            if others.any():
                nodes.append((bound, _node(arcs[arcs != arc], node.duals)))
            arcs = arcs[~others]
        return nodes

    def _visit(self, bound: float, node: _Node, cutoff: float) -> _Visit:
        rows, arcs = len(self.program.row_lower), len(self.graph.tails)
        routes, shares = np.empty((self.kernel.ROUTES, self.longest + 1), np.int32), np.zeros(self.kernel.ROUTES)
        try:
            records, space = self.spaces.get_nowait()
        except queue.Empty:
            records, space = np.empty(20 * (arcs + routes.size + 2), np.int32), np.empty(0)
        if len(space) < (rows + 1) * arcs:
            space = np.empty(2 * (rows + 1) * arcs)
        terms = space[: (rows + 1) * int(node.record[0])].reshape(rows + 1, node.record[0])
        ends, bounds, duals = np.zeros(_DEPTH + 1, np.int32), np.empty(_DEPTH), np.zeros((_DEPTH, rows))
        ends[1], bounds[0] = len(node.record), bound
        records[: ends[1]], duals[0, : len(node.duals)] = node.record, node.duals
        elements = len(self.mixing.kept)
        left, stuck, count = self.kernel.explore(
            self.program, self.graph, elements, cutoff, _WORK, records, ends, bounds, duals, terms, routes, shares
        )
        nodes = [(float(bounds[k]), _Node(records[ends[k] : ends[k + 1]].copy(), duals[k].copy())) for k in range(left)]
        self.spaces.put((records, space))
        mixed = np.flatnonzero(shares[:count] >= min(shares[:count].max(initial=0), 1e-7))
        return _Visit(nodes, stuck, [routes[k, 1 : 1 + routes[k, 0]].copy() for k in mixed], shares[mixed])


def _node(arcs: Indices | Numbers, duals: Floats) -> _Node:
    return _Node(np.r_[len(arcs), arcs].astype(np.int32), duals)


def _most_arcs(graph: Unfolded) -> int:
    """The most arcs that a route can have."""
    steps = [0] * (int(graph.heads.max()) + 1)
    for tail, head in zip(graph.tails.tolist(), graph.heads.tolist(), strict=True):
        steps[head] = max(steps[head], steps[tail] + 1)
    return max(steps)
