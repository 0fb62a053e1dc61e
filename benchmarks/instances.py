"""What the benchmarks solve: generated instances, and public data if its folder is given."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import engine
from engine.analysis.examples import paper_knapsack

PRICES, MINUTES = Path("prices/dk2_2017_2022_all.csv"), Path("england/minutes_all.csv")
_BOX = engine.Box(margin=0.2)


def knapsack(seed: int, alpha: float, radius: float, elements: int = 100, rows: int = 30) -> engine.Study:
    """The paper's knapsack, on its true box with norm ∞."""
    return paper_knapsack(elements, rows, seed).study.replace(alpha=alpha, radius=radius)


def grid(seed: int, side: int, rows: int = 100) -> engine.Study:
    """A route from corner to corner, right and down. Each arc has its own mean and spread."""
    rng = np.random.default_rng(seed)
    steps = [((i, j), (i + down, j + 1 - down)) for i, j, down in product(range(side), range(side), (0, 1))]
    ends = [(str(tail), str(head)) for tail, head in steps if max(head) < side]
    arcs = {f"{tail}->{head}": (tail, head) for tail, head in ends}
    means, spreads = rng.uniform(1, 2, len(arcs)), rng.uniform(0.1, 0.6, len(arcs))
    samples = pd.DataFrame(rng.gamma(spreads**-2, means * spreads**2, (rows, len(arcs))), columns=list(arcs))
    return engine.Study(samples, engine.ShortestPath(arcs, ends[0][0], ends[-1][1]), _BOX, alpha=0.1, radius=0.02)


def power_hours(data: Path) -> engine.Study:
    """Eight of the 24 hours."""
    return engine.Study(engine.read_samples(data / PRICES), engine.Selection(8), _BOX, 0.1, 1.0)


def road_tree(seed: int, data: Path, rows: int = 100) -> engine.Study:
    """A spanning tree of the road network, from a random sample of its travel times."""
    minutes = engine.read_samples(data / MINUTES).sample(rows, random_state=seed)
    edges = {name: (name.split("->")[0], name.split("->")[1]) for name in minutes.columns}
    return engine.Study(minutes, engine.SpanningTree(edges), _BOX, alpha=0.1, radius=0.1)
