"""Small random studies, and studies written by hand."""

import math

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

import engine

KINDS = ("knapsack", "selection", "representatives", "shortest-path", "spanning-tree", "assignment", "linear")
BOUNDED = ("box", "polytope", "ellipsoid")
SUPPORTS = ("unrestricted", *BOUNDED)
NORMS = (1, 1.5, 2, 3, math.inf)


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )


def table(rows, names="abcdefgh"):
    return pd.DataFrame(rows, columns=list(names)[: len(rows[0])], dtype=float)


def two_samples(**changes):
    """The counterexample to the paper's Lemma 1: its worst case is 110/7, and 14 with whole samples only."""
    box = engine.Box(upper={"a": 10, "b": 10})
    return engine.Study(table([[10, 0], [3, 3]]), engine.Selection(2), box, alpha=0.5, radius=2).replace(**changes)


def random_problem(kind, names, rng):
    size = len(names)
    if kind == "knapsack":
        weights = rng.integers(0, 9, size)
        return engine.Knapsack(dict(zip(names, weights, strict=True)), weights.sum() * rng.choice([0, 0.3, 0.5, 0.7]))
    if kind == "selection":
        return engine.Selection(rng.integers(1, size))
    if kind == "representatives":
        return engine.Representatives(dict(zip(names, rng.integers(0, 3, size), strict=True)))
    if kind == "assignment":
        pairs = [(0, 0), (1, 1), *zip(rng.integers(0, 3, size - 2), rng.integers(0, 2, size - 2), strict=True)]
        return engine.Assignment(dict(zip(names, pairs, strict=True)))
    if kind == "linear":
        feasible, rows = rng.integers(0, 2, size), []
        for sense in rng.choice(["<=", ">=", ">=", "="], 2):
            terms = rng.integers(-2, 5, size)
            rows.append(engine.Row(dict(zip(names, terms, strict=True)), str(sense), terms @ feasible))
        return engine.Linear(rows)
    links = dict(zip(names, [(0, 1), (1, 2), (2, 3), *rng.integers(0, 4, (size - 3, 2))], strict=True))
    if kind == "spanning-tree":
        return engine.SpanningTree(links)
    return engine.ShortestPath(links, 0, 3, directed=bool(rng.integers(2)))


def random_support(kind, samples, rng):
    margin = rng.choice([0, 0.2, 1])
    if kind == "polytope":
        terms = pd.Series(rng.integers(-1, 3, samples.shape[1]), samples.columns)
        row = engine.Row(terms, "<=", (samples @ terms).max() + rng.choice([0, 0.5]) * samples.to_numpy().std())
        return engine.Polytope(margin=margin, constraints=[row], budget_margin=0.1)
    kinds = {"box": engine.Box, "ellipsoid": engine.Ellipsoid}
    return kinds[kind](margin=margin) if kind in kinds else engine.Unrestricted()


def random_study(seed, kind, support, norm, *, negative=False, whole_tail=False, size=None):
    """Costs have ties and zeros, and come in any unit."""
    rng = np.random.default_rng(seed)
    size, rows, unit = size or rng.integers(4, 8), rng.integers(1, 8), rng.choice([1, 1, 1e-5, 1e7])
    costs = rng.integers(0, 8, (rows, size)) if rng.integers(2) else rng.gamma(2, 2, (rows, size))
    samples = table((costs - 2.5 * (negative and kind != "shortest-path")) * unit, [f"e{j}" for j in range(size)])
    alpha = rng.integers(1, rows + 1) / rows if whole_tail else rng.choice([0.05, 0.25, 0.4, 0.5, 0.9, 1])
    radius = alpha * unit * rng.choice([0.05, 0.5, 2, 6])
    problem = random_problem(kind, samples.columns, rng)
    return engine.Study(samples, problem, random_support(support, samples, rng), alpha, radius, norm)


def studies(kinds=KINDS, supports=SUPPORTS, norms=NORMS, negative=None, **options):
    """A Hypothesis strategy. The seed picks everything, so that few examples still spread over all kinds."""

    def build(seed):
        rng = np.random.default_rng([seed, 1])
        kind, support, norm = (choices[rng.integers(len(choices))] for choices in (kinds, supports, norms))
        below_zero = rng.random() < 0.25 if negative is None else negative
        return random_study(seed, kind, support, norm, negative=below_zero, **options)

    return st.integers(0, 2**32).map(build)
