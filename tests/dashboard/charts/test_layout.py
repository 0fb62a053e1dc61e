from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from dashboard.charts.layout import automatic_layout, free_sides, spaced_out, strokes


def test_a_large_grid_is_drawn_unfolded_and_upright():
    cells = np.arange(2500).reshape(50, 50)
    links = [
        *zip(cells[:-1].flat, cells[1:].flat, strict=True),
        *zip(cells[:, :-1].flat, cells[:, 1:].flat, strict=True),
    ]
    places = automatic_layout(2500, tuple(links))
    fit = abs(np.corrcoef(places.T, np.divmod(np.arange(2500), 50))[:2, 2:])
    assert fit.max(axis=1).min() > 0.98


@pytest.mark.parametrize(
    "links",
    [[(0, 1)], [(0, 1), (1, 2), (2, 3)], [(0, leaf) for leaf in range(1, 9)], [(0, 1), (2, 3), (3, 3), (3, 2)]],
    ids=["one link", "a line", "a star", "two parts and a loop"],
)
def test_no_two_nodes_share_a_place(links):
    distances = pdist(automatic_layout(np.max(links) + 1, tuple(links)))
    assert distances.min() > 0.1 * distances.max()


@pytest.mark.parametrize("seed", range(20))
def test_the_strokes_pass_along_every_link_and_no_other_at_most_twice(seed):
    links = np.random.default_rng(seed).integers(30, size=(4 + 5 * seed, 2))
    steps = [frozenset(step) for step in pairwise(strokes(30, links).tolist()) if -1 not in step]
    assert set(steps) == {frozenset(link) for link in links.tolist() if link[0] != link[1]}
    assert len(steps) == 2 * len(set(steps))


def test_labels_keep_clear_of_links_and_of_each_other():
    places = np.array([[0, 0], [0, 100], [1, 100.0]])
    assert free_sides(places, np.array([[0, 1]]), [0, 1]) == [(0, -1), (0, 1)]
    assert spaced_out(places, [0, 2, 1], [], near=4) == [0, 2]
    assert spaced_out(places, [0, 2], [1], near=4) == [0]
