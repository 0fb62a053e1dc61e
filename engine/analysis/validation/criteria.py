"""What "better" means on held-out rows, and how sure a difference between two decisions is."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.analysis.scoring import quantile_curve
from engine.arrays import Floats
from engine.checks.errors import InputError
from engine.risk import owa_weights

CONFIDENCE = 0.95
RESAMPLES = 2_000
_CHUNK_CELLS = 2_000_000


@dataclass(frozen=True)
class Criterion:
    """A figure for a decision's costs, where lower is better."""

    title: str
    # The share of the rows that decide the figure.
    tail: float
    # From costs of shape (..., rows) to figures of shape (...).
    of: Callable[[Floats], Floats]


def _cvar(alpha: float, level: float) -> Criterion:
    def of(costs: Floats) -> Floats:
        figures: Floats = (np.sort(costs)[..., ::-1] * owa_weights(costs.shape[-1], alpha)).sum(axis=-1)
        return figures

    return Criterion(f"average of the worst {100 * alpha:.4g}% (CVaR)", alpha, of)


def _quantile(alpha: float, level: float) -> Criterion:
    return Criterion(f"{level:g}-quantile", min(level, 1 - level), lambda costs: quantile_curve(costs, level))


def _mean(alpha: float, level: float) -> Criterion:
    return Criterion("mean cost", 1.0, lambda costs: costs.mean(axis=-1))


CRITERIA = {"cvar": _cvar, "quantile": _quantile, "mean": _mean}


def criterion_named(name: str, alpha: float, level: float) -> Criterion:
    if name not in CRITERIA:
        raise InputError(f"The criterion must be one of {', '.join(CRITERIA)}, not '{name}'.")
    if not 0 < level < 1:
        raise InputError(f"The quantile's level must be above 0 and below 1, not {level:g}.")
    return CRITERIA[name](alpha, level)


def block_length(rows: int, ordered: bool) -> int:
    """How many neighbouring rows are resampled together, so that a bad week counts as one event and not as seven."""
    return round(math.sqrt(rows)) if ordered else 1


def difference_interval(
    costs: Floats, baseline: Floats, criterion: Criterion, *, ordered: bool, seed: int
) -> tuple[float, float]:
    """A bootstrap interval for criterion(costs) − criterion(baseline), resampling the same rows for both.

    It is the percentile interval of a circular block bootstrap, stretched about the estimate by Student's t over the
    normal quantile, with one degree of freedom less than the number of independent pieces that decide the criterion.
    Unstretched, it is too narrow when those are few.
    """
    from scipy.special import ndtri, stdtrit

    if np.array_equal(costs, baseline):
        return 0.0, 0.0
    rng = np.random.default_rng(seed)
    rows = len(costs)
    block = block_length(rows, ordered)
    blocks = math.ceil(rows / block)
    step = max(1, _CHUNK_CELLS // rows)
    differences = []
    for done in range(0, RESAMPLES, step):
        starts = rng.integers(rows, size=(min(step, RESAMPLES - done), blocks, 1))
        picks = (starts + np.arange(block)).reshape(len(starts), -1)[:, :rows] % rows
        differences.append(criterion.of(costs[picks]) - criterion.of(baseline[picks]))
    upper = (1 + CONFIDENCE) / 2
    low, high = np.quantile(np.concatenate(differences), [1 - upper, upper])
    estimate = float(criterion.of(costs) - criterion.of(baseline))
    pieces = max(2, min(blocks, criterion.tail * rows))
    stretch = math.sqrt(pieces / (pieces - 1)) * stdtrit(pieces - 1, upper) / ndtri(upper)
    return float(estimate - stretch * max(estimate - low, 0)), float(estimate + stretch * max(high - estimate, 0))
