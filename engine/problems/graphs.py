"""What routes, trees and assignments share: elements as the links of a graph."""

from collections.abc import Iterable
from typing import Self

import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats, Indices
from engine.problems.labels import Labels
from engine.rows import RowBlock


def ends_of(links: Iterable[tuple[str, str]]) -> tuple[Labels, Labels]:
    """The links' first and second nodes, over one numbering."""
    links = list(links)
    nodes = list(dict.fromkeys(node for link in links for node in link))
    return Labels((first for first, _ in links), nodes), Labels((second for _, second in links), nodes)


class Links:
    """A matrix for SciPy's graph algorithms, with the cheapest of parallel elements and none of infinite cost."""

    def __init__(self, first: Labels, second: Labels, costs: Floats, both_ways: bool = False) -> None:
        self._count, self._width = len(costs), len(second)
        elements = np.flatnonzero(np.isfinite(costs))
        elements = elements[np.argsort(costs[elements], kind="stable")]
        keys = first.of[elements] * self._width + second.of[elements]
        if both_ways:
            keys = np.column_stack([keys, second.of[elements] * self._width + first.of[elements]]).ravel()
            elements = np.repeat(elements, 2)
        self._keys, cheapest = np.unique(keys, return_index=True)
        self._elements = elements[cheapest]
        where = tuple(index.astype(np.int32) for index in np.divmod(self._keys, self._width))
        self.matrix = sparse.csr_array((costs[self._elements], where), shape=(len(first), len(second)))

    @classmethod
    def shifted(cls, first: Labels, second: Labels, costs: Floats, both_ways: bool = False) -> Self:
        """With every cost made positive, for decisions of a fixed size: SciPy takes a zero for a missing link."""
        finite = costs[np.isfinite(costs)]
        above = costs - finite.min(initial=0.0)
        return cls(first, second, above + above[above > 0].min(initial=1.0), both_ways)

    def chosen(self, first: Indices, second: Indices) -> Flags:
        """The elements behind these entries of the matrix."""
        chosen = np.zeros(self._count, bool)
        chosen[self._elements[np.searchsorted(self._keys, first.astype(np.intp) * self._width + second)]] = True
        return chosen


def cycle_cuts(first: Labels, second: Labels, x: Floats) -> RowBlock | None:
    """Broken rows x(links within S) ≤ |S| − 1, sought among the sets that form as links join in order of x."""
    used = np.flatnonzero(x > 1e-6)
    tails, heads, shares = first.of[used], second.of[used], x[used]
    part, rows, sizes = np.arange(len(first)), [], []
    for link in np.argsort(-shares, kind="stable"):
        if part[tails[link]] != part[heads[link]]:
            part[part == part[heads[link]]] = part[tails[link]]
            inside = part == part[tails[link]]
            if shares[inside[tails] & inside[heads]].sum() > inside.sum() - 1 + 1e-3:
                rows.append(inside[first.of] & inside[second.of])
                sizes.append(inside.sum() - 1.0)
                # Count this set as mended, so that the sets around it do not repeat its cycle.
                shares = np.where(inside[tails] & inside[heads], shares * sizes[-1] / x[rows[-1]].sum(), shares)
    if not rows:
        return None
    return RowBlock(sparse.csr_array(np.array(rows, float)), np.full(len(rows), -np.inf), np.array(sizes))
