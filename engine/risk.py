"""CVaR, its weights as an ordered weighted average, and the norms of the Wasserstein distance."""

import math
from functools import lru_cache

import numpy as np

from engine.arrays import Floats, Indices


def tail_size(rows: int, alpha: float) -> float:
    """αN, made whole where only rounding keeps it from being so: 0.28 × 25 exceeds 7 in floating point."""
    size = alpha * rows
    return float(round(size)) if abs(size - round(size)) <= 1e-9 * size else size


def tail_count(rows: int, alpha: float) -> int:
    """The paper's l = ⌈αN⌉: how many samples the tail touches."""
    return math.ceil(tail_size(rows, alpha))


def owa_weights(rows: int, alpha: float) -> Floats:
    """The weights that make CVaR an ordered weighted average, costliest sample first (Proposition 1)."""
    size = tail_size(rows, alpha)
    weights: Floats = np.clip(size - np.arange(rows), 0, 1) / size
    return weights


def tail_of(costs: Floats, weights: Floats) -> Indices:
    """The samples that the positive OWA `weights` fall on. The cheapest comes last, as only its weight differs."""
    return np.argpartition(-costs, len(weights) - 1)[: len(weights)]


@lru_cache(64)
def tail_weights(rows: int, alpha: float) -> Floats:
    """The positive OWA weights, read-only."""
    weights = owa_weights(rows, alpha)[: tail_count(rows, alpha)]
    weights.flags.writeable = False
    return weights


def cvar(costs: Floats, alpha: float, masses: Floats | None = None) -> float:
    """The mean of the costliest share `alpha` of `costs` (N,), which are equally likely unless `masses` are given."""
    costs = np.asarray(costs, float)
    if masses is None:
        weights = tail_weights(len(costs), alpha)
        return float(weights @ costs[tail_of(costs, weights)])
    order = np.argsort(-costs)
    before = np.cumsum(masses[order]) - masses[order]
    return float(np.clip(alpha - before, 0, masses[order]) @ costs[order] / alpha)


def dual_order(norm: float) -> float:
    """q′, with 1/q + 1/q′ = 1."""
    return math.inf if norm == 1 else 1 / (1 - 1 / norm)


def lengths(vectors: Floats, norm: float) -> Floats:
    """The q-norm along the last axis, without overflow for any q."""
    sizes = np.abs(vectors)
    largest: Floats = sizes.max(axis=-1, initial=0.0)
    if norm == math.inf:
        return largest
    shares = sizes / np.where(largest > 0, largest, 1.0)[..., None]
    result: Floats = largest * (shares**norm).sum(axis=-1) ** (1 / norm)
    return result


def dual_norm_of_size(size: float, norm: float) -> float:
    """‖x‖_q′ of a decision with `size` elements: k^(1 − 1/q), and 0 for the empty decision."""
    return float(size ** (1 - 1 / norm)) if size else 0.0
