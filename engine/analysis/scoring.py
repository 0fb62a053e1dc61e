"""What decisions cost on rows that they were not chosen on: fresh draws, or rows that were held out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.analysis.examples.distributions import Distribution
from engine.arrays import Floats
from engine.checks.errors import InputError
from engine.checks.names import match_names

DRAWS = 100_000
CURVE_LEVELS = np.linspace(0, 1, 201)[1:-1]
_CHUNK_CELLS = 500_000
# Draws for scoring come from a stream of their own, so that no seed makes them repeat a sample.
_SCORING_STREAM = 1_000_003

Decision = Iterable[str]


@dataclass(frozen=True, eq=False)
class Draws:
    """Fresh rows from a known distribution. They are the same rows each time, made a chunk at a time."""

    distribution: Distribution
    elements: tuple[str, ...]
    rows: int = DRAWS
    seed: int = 0

    def chunks(self) -> Iterator[Floats]:
        rng = np.random.default_rng([self.seed, _SCORING_STREAM])
        step = max(1, _CHUNK_CELLS // len(self.elements))
        for start in range(0, self.rows, step):
            yield self.distribution(rng, min(step, self.rows - start))

    def table(self) -> pd.DataFrame:
        """All the rows at once, for when they are few."""
        return pd.DataFrame(np.vstack(list(self.chunks())), columns=list(self.elements))


class Scorer:
    """Scores decisions on the same rows, each distinct decision once. A table's columns are matched by name.

    Every call that brings a new decision passes over the rows once, so give it many decisions at a time.
    """

    def __init__(self, source: Draws | pd.DataFrame) -> None:
        self.source = source
        self.elements = source.elements if isinstance(source, Draws) else tuple(map(str, source.columns))
        self.rows = source.rows if isinstance(source, Draws) else len(source)
        if not self.rows:
            raise InputError("There are no rows to score the decisions on.")
        self._known: dict[frozenset[str], Floats] = {}

    def costs(self, decisions: Iterable[Decision]) -> list[Floats]:
        """Each decision's total cost on each row, in the rows' order."""
        wanted = [frozenset(chosen) for chosen in decisions]
        new = [chosen for chosen in dict.fromkeys(wanted) if chosen not in self._known]
        if new:
            self._known.update(zip(new, self._totals(new), strict=True))
        return [self._known[chosen] for chosen in wanted]

    def quantiles(self, decisions: Iterable[Decision], level: float) -> list[float]:
        """Each decision's quantile at one level."""
        wanted = [frozenset(chosen) for chosen in decisions]
        distinct = list(dict.fromkeys(wanted))
        found = {chosen: quantile(costs, level) for chosen, costs in zip(distinct, self.costs(distinct), strict=True)}
        return [found[chosen] for chosen in wanted]

    def curves(self, decisions: Iterable[Decision], levels: ArrayLike = CURVE_LEVELS) -> list[Floats]:
        """Each decision's quantile at every level."""
        return [quantile_curve(costs, levels) for costs in self.costs(decisions)]

    def _totals(self, decisions: Sequence[frozenset[str]]) -> Floats:
        columns = [
            sorted(match_names(sorted(chosen), self.elements, "the decision", among="the test rows"))
            for chosen in decisions
        ]
        chunks = self.source.chunks() if isinstance(self.source, Draws) else [self.source.to_numpy(dtype=float)]
        totals = np.zeros((len(decisions), self.rows))
        start = 0
        for chunk in chunks:
            by_element = np.ascontiguousarray(chunk.T)
            # Sums in a fixed order, unlike a matrix product, give the same last digit in every process and batch.
            for total, chosen in zip(totals, columns, strict=True):
                total[start : start + len(chunk)] = by_element[chosen].sum(axis=0)
            start += len(chunk)
        totals.flags.writeable = False
        return totals


def quantile_curve(costs: ArrayLike, levels: ArrayLike = CURVE_LEVELS) -> Floats:
    """For each level, the smallest cost that at least that share of the rows do not exceed (along the last axis)."""
    ascending = np.sort(np.asarray(costs, dtype=float))
    rows = ascending.shape[-1]
    # The tolerance keeps 0.28 × 25 from being rounded up to 8.
    ranks = np.ceil(np.asarray(levels) * rows - 1e-9).astype(int).clip(1, rows)
    quantiles: Floats = np.take(ascending, ranks - 1, axis=-1)
    return quantiles


def quantile(costs: ArrayLike, level: float) -> float:
    """The smallest cost that at least the share `level` of the rows do not exceed."""
    return float(quantile_curve(costs, level))
