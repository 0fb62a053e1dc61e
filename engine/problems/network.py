"""Shortest paths in one network under many different lengths."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from engine.arrays import Floats, Indices


class Network:
    """Arcs from `tails` to `heads`, each of which travels one of the `elements`. Lengths go by element, from 0 up."""

    def __init__(self, tails: Indices, heads: Indices, elements: Indices, nodes: int, source: int, target: int) -> None:
        order = np.lexsort((heads, tails))
        self.tails, self.heads, self.elements = tails[order], heads[order], elements[order]
        self.nodes, self.source, self.target = nodes, source, target
        # Parallel arcs stand side by side, and make one link of SciPy's graph.
        self._keys = self.tails * nodes + self.heads
        self._firsts = np.flatnonzero(np.diff(self._keys, prepend=-1))
        starts = np.searchsorted(self.tails[self._firsts], np.arange(nodes + 1))
        self._links = self.heads[self._firsts].astype(np.int32), starts.astype(np.int32)

    def on_elements(self, kept: Indices) -> "Network":
        """The network of these elements alone, numbered anew, as are its nodes."""
        arcs = np.flatnonzero(np.isin(self.elements, kept))
        ends = np.r_[self.source, self.target, self.tails[arcs], self.heads[arcs]]
        nodes, ends = np.unique(ends, return_inverse=True)
        tails, heads = ends[2:].reshape(2, -1)
        return Network(tails, heads, np.searchsorted(kept, self.elements[arcs]), len(nodes), *ends[:2].tolist())

    def graph(self, lengths: Floats) -> sparse.csr_array:
        shortest = lengths[self.elements]
        if len(self._firsts) < len(shortest):
            shortest = np.minimum.reduceat(shortest, self._firsts)
        return sparse.csr_array((shortest, *self._links), shape=(self.nodes, self.nodes))

    def shortest(self, lengths: Floats, start: int | None = None, end: int | None = None) -> Indices | None:
        """The elements of a shortest route in their order, or None if there is none. Its ends can be others."""
        start, end = self.source if start is None else start, self.target if end is None else end
        _, before = csgraph.dijkstra(self.graph(lengths), indices=start, return_predecessors=True)
        nodes = [end]
        while (node := before.item(nodes[-1])) >= 0:
            nodes.append(node)
        if nodes[-1] != start:
            return None
        steps = np.array(nodes[1:], np.intp) * self.nodes + nodes[:-1]
        arcs, ends = np.searchsorted(self._keys, steps), np.searchsorted(self._keys, steps, "right")
        for step in np.flatnonzero(ends > arcs + 1):
            arcs[step] += lengths[self.elements[arcs[step] : ends[step]]].argmin()
        route: Indices = self.elements[arcs[::-1]]
        return route

    def distances(self, lengths: Floats) -> tuple[Floats, Floats]:
        """Each node's distance from the source, and to the target."""
        graph = self.graph(lengths)
        return csgraph.dijkstra(graph, indices=self.source), csgraph.dijkstra(graph.T, indices=self.target)

    def through(self, lengths: Floats) -> Floats:
        """For each element, the shortest walk from the source to the target that travels it."""
        (before, after), least = self.distances(lengths), np.full(len(lengths), np.inf)
        np.minimum.at(least, self.elements, before[self.tails] + lengths[self.elements] + after[self.heads])
        return least
