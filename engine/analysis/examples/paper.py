"""The knapsack of the paper's experiments."""

from collections.abc import Sequence

import numpy as np

from engine.analysis.examples.distributions import TruncatedNormal
from engine.analysis.examples.example import Example, sample
from engine.problems import Knapsack
from engine.study import Study
from engine.supports import Box


def paper_knapsack(elements: int = 100, rows: int = 30, seed: int = 0) -> Example:
    """The instance of the paper's section 5. The items depend on `elements` and `seed` alone, not on `rows`."""
    rng = np.random.default_rng(seed)
    weights, below, width = rng.random((3, elements))
    lower = np.maximum(0, weights - below)
    upper = lower + 2 * width
    distribution = TruncatedNormal(weights, 0.7 * weights, lower, upper)
    names = [f"item {number}" for number in range(1, elements + 1)]

    def by_name(values: Sequence[float]) -> dict[str, float]:
        return dict(zip(names, values, strict=True))

    problem = Knapsack(by_name(weights.tolist()), 0.4 * float(weights.sum()))
    support = Box(upper=by_name(upper.tolist()), lower=by_name(lower.tolist()))
    return Example(
        title="The paper's knapsack (generated)",
        description=f"Choose among {elements} items so as to reach 40% of their total weight, from {rows} generated "
        "samples of their costs. Heavier items tend to cost more, and each cost stays in a known interval.",
        unit="",
        study=Study(sample(distribution, names, rng, rows), problem, support, alpha=0.1, radius=0.02),
        distribution=distribution,
    )
