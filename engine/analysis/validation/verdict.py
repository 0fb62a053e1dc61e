"""The robust decision against a simpler one on the test rows, and the sentence that says how it went."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.analysis.validation.criteria import CONFIDENCE, Criterion, difference_interval
from engine.arrays import Floats
from engine.risk import tail_size

# With fewer rows than these, the bootstrap too often finds a difference that is not there.
FEWEST_ROWS = 25
FEWEST_TAIL_ROWS = 10
RIVALS = {"saa": "the sample optimum", "mean": "the mean optimum"}

Outcome = Literal["same", "too-few", "gain", "loss", "unclear"]


@dataclass(frozen=True)
class Comparison:
    """A rival's decision and test figure. `gain` is that figure minus the robust decision's: above 0 is good."""

    method: str
    chosen: tuple[str, ...]
    score: float
    gain: float
    interval: tuple[float, float] | None
    outcome: Outcome


def compare(
    method: str,
    chosen: tuple[str, ...],
    costs: Floats,
    robust_chosen: tuple[str, ...],
    robust_costs: Floats,
    criterion: Criterion,
    *,
    ordered: bool,
    seed: int,
) -> Comparison:
    score = float(criterion.of(costs))
    noise = 1e-12 * float(np.abs(costs).max())
    gain = score - float(criterion.of(robust_costs))
    gain = gain if abs(gain) > noise else 0.0
    if set(chosen) == set(robust_chosen):
        return Comparison(method, chosen, score, 0.0, None, "same")
    if len(costs) < rows_needed(criterion):
        return Comparison(method, chosen, score, gain, None, "too-few")
    low, high = difference_interval(costs, robust_costs, criterion, ordered=ordered, seed=seed)
    outcome: Outcome = "gain" if low > noise else "loss" if high < -noise else "unclear"
    return Comparison(method, chosen, score, gain, (low, high), outcome)


def rows_needed(criterion: Criterion) -> int:
    return max(FEWEST_ROWS, math.ceil(FEWEST_TAIL_ROWS / criterion.tail * (1 - 1e-12)))


def verdict(comparisons: Sequence[Comparison], criterion: Criterion, score: float, rows: int) -> str:
    """One sentence of plain text."""
    named = [(RIVALS[comparison.method], comparison) for comparison in comparisons]
    if len({frozenset(comparison.chosen) for comparison in comparisons}) == 1:
        named = [(" and ".join(RIVALS.values()), comparisons[0])]
    clauses = ", and ".join(_clause(rival, comparison) for rival, comparison in named)
    sentence = (
        f"On {_rows(rows, 'test ')}, judged by the {criterion.title}, the robust decision costs {_figure(score, 5)}: "
        f"it {clauses}"
    )
    if any(comparison.outcome == "too-few" for comparison in comparisons):
        few = math.floor(tail_size(rows, criterion.tail))
        counted = f"only {_rows(few)}" if few else "less than one row"
        where = " in the tail" if criterion.tail < 1 else ""
        sentence += f", but with {counted}{where} there are too few to tell whether that is more than chance"
        sentence += f" (it takes {_rows(rows_needed(criterion), 'test ')})"
    return f"{sentence}."


def _clause(rival: str, comparison: Comparison) -> str:
    if comparison.outcome == "same":
        return f"is the same decision as {rival} (so there is no gain)"
    size = _figure(abs(comparison.gain))
    side = "level with" if comparison.gain == 0 else f"{size} {'below' if comparison.gain > 0 else 'above'}"
    if comparison.interval is None:
        return f"is {side} {rival}"
    low, high = comparison.interval
    interval = f"{CONFIDENCE:.0%} interval"
    if comparison.outcome == "gain":
        return f"beats {rival} by {size} ({interval} {_figure(low)} to {_figure(high)})"
    if comparison.outcome == "loss":
        return f"loses to {rival} by {size} ({interval} {_figure(-high)} to {_figure(-low)})"
    spread = f"{interval} from {_figure(abs(high))} below to {_figure(abs(low))} above"
    return f"shows no clear gain over {rival} ({side} it; {spread})"


def _rows(count: int, kind: str = "") -> str:
    return f"{count:,} {kind}row{'' if count == 1 else 's'}"


def _figure(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"
