"""Where a network's nodes go when the user has not said, and where their labels go."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_array

from engine.arrays import Floats, Indices

_SIDES = [(0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0)]
_PIVOTS = 40
_MOST_NODES_TO_REFINE = 400


def automatic_layout(nodes: int, links: ArrayLike) -> Floats:
    """An (x, y) for each node, (nodes, 2), at distances that follow the hops, with the long side lying flat."""
    return _layout(nodes, np.asarray(links, np.int32).tobytes())


def strokes(nodes: int, links: ArrayLike) -> Indices:
    """Walks that pass along every link, one for each separate part of the network, each followed by -1."""
    return _strokes(nodes, np.asarray(links, np.int32).tobytes())


def _graph(nodes: int, links: bytes) -> csr_array:
    """Every link in both directions. Links come as bytes, which a cache can compare quickly."""
    pairs = np.frombuffer(links, np.int32).reshape(-1, 2)
    return csr_array((np.ones(pairs.size), (pairs.ravel(), pairs[:, ::-1].ravel())), shape=(nodes, nodes))


@lru_cache(maxsize=8)
def _strokes(nodes: int, links: bytes) -> Indices:
    """Depth first, out along each link and back again."""
    graph = _graph(nodes, links)
    neighbours, bounds = graph.indices.tolist(), graph.indptr.tolist()
    untried = [iter(neighbours[start:end]) for start, end in pairwise(bounds)]
    came_from: dict[int, int] = {}
    walk: list[int] = []
    for node in np.flatnonzero(np.diff(bounds)).tolist():
        if node in came_from:
            continue
        came_from[node] = -1
        while node >= 0:
            walk.append(node)
            for other in untried[node]:
                if other not in came_from:
                    came_from[other], node = node, other
                    break
                # Both ends meet a link that closes a cycle, and the higher one draws it.
                if other < node and other != came_from[node]:
                    walk += [other, node]
            else:
                node = came_from[node]
        walk.append(-1)
    return np.array(walk, np.intp)


@lru_cache(maxsize=8)
def _layout(nodes: int, links: bytes) -> Floats:
    graph = _graph(nodes, links)
    tails, heads = graph.nonzero()
    places = _pivot_scaling(graph, nodes)
    if nodes <= _MOST_NODES_TO_REFINE:
        places = _refined(places, _hops(graph, np.arange(nodes)))
    places -= places.mean(axis=0)
    turned: Floats = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    # A square grid has no long side; there, and in any near-square network, lay the links along the axes instead.
    if turned[:, 1].std() > 0.8 * turned[:, 0].std():
        points = turned @ [1, 1j]
        points *= np.exp(-1j * np.angle(((points[heads] - points[tails]) ** 4).sum()) / 4)
        turned = np.column_stack([points.real, points.imag])
    turned.flags.writeable = False
    return turned


def free_sides(places: Floats, links: Indices, nodes: Sequence[int]) -> list[tuple[int, int]]:
    """For each node, the side (right, up), each -1, 0 or 1, that points farthest away from its links."""
    points, bearings = places @ [1, 1j], np.array(_SIDES) @ [1, 1j]
    sides = []
    for node in nodes:
        towards = points[links[(links == node).any(axis=1)].sum(axis=1) - node] - points[node]
        clearance = abs(np.angle(towards[:, None] / bearings)).min(axis=0)
        sides.append(_SIDES[int(np.minimum(clearance, np.pi / 3).argmax())])
    return sides


def spaced_out(places: Floats, wanted: Sequence[int], taken: Sequence[int], near: float) -> list[int]:
    """Those `wanted` nodes, first come first served, that are not `near` one another or those `taken`."""
    kept = list(taken)
    for node in wanted:
        if (np.linalg.norm(places[kept] - places[node], axis=1) > near).all():
            kept.append(node)
    return kept[len(taken) :]


def _hops(graph: csr_array, sources: Indices) -> Floats:
    """Hops from each source to every node. Separate parts count as a little farther than anything joined."""
    hops: Floats = csgraph.dijkstra(graph, indices=sources, unweighted=True)
    joined = np.isfinite(hops)
    return np.where(joined, hops, hops[joined].max() + 1)


def _pivot_scaling(graph: csr_array, nodes: int) -> Floats:
    """Classical scaling from a few far-apart nodes only (pivot MDS), so the work grows with the links."""
    rows = [_hops(graph, np.array([0]))[0]]
    while len(rows) < min(nodes, _PIVOTS):
        rows.append(_hops(graph, np.array([np.min(rows, axis=0).argmax()]))[0])
    squares = np.square(rows).T
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    places = np.zeros((nodes, 2))
    places[:, : len(values[:2])] = vectors[:, :2] * np.sqrt(values[:2])
    return places


def _refined(places: Floats, hops: Floats) -> Floats:
    """Stress majorization, which spreads out the nodes that scaling leaves on top of each other."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    places = places + np.random.default_rng(0).normal(scale=1e-3 * (np.ptp(places) or 1), size=places.shape)
    for _ in range(100):
        points = places @ [1, 1j]
        pull = weights * hops / np.maximum(np.abs(points[:, None] - points), 1e-9)
        places = inverse @ (pull.sum(axis=1, keepdims=True) * places - pull @ places)
    return places
