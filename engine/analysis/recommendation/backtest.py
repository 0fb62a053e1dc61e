"""Walking forward through the rows: each stretch is charged to decisions made on the rows before it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.analysis.parallel import Cancel, stop_if
from engine.analysis.recommendation.advice import Step
from engine.analysis.recommendation.policy import Candidate, best_so_far, settings_of
from engine.analysis.scoring import weights_of
from engine.analysis.validation.splits import Split, training_on
from engine.analysis.validation.verdict import RIVALS
from engine.arrays import Indices
from engine.result import Result
from engine.solving import solve
from engine.study import Study

FEWEST_ROWS = 10
MOST_STEPS = 20


@dataclass(frozen=True)
class Solver:
    """How hard each solve tries."""

    gap: float
    time_limit: float | None

    def __call__(self, study: Study, method: str, cancel: Cancel | None) -> Result:
        result = solve(study, method, self.gap, self.time_limit, cancel=cancel)
        stop_if(cancel)
        return result


@dataclass(frozen=True)
class Trial:
    """What each candidate and each rival chose on some rows, by name, and whether every solve was finished."""

    chosen: Mapping[str, tuple[str, ...]]
    proven: bool


def walk(rows: int, *, ordered: bool, seed: int) -> list[Split]:
    """The first third only trains. Only the number of rows and the seed decide, never the rows' values."""
    if rows < FEWEST_ROWS:
        return []
    order = np.arange(rows) if ordered else np.random.default_rng(seed).permutation(rows)
    first = rows // 3
    steps = min(max(2, round(math.sqrt(rows - first) / 2)), MOST_STEPS)
    edges = np.linspace(first, rows, steps + 1).round().astype(int)
    return [Split(np.sort(order[:start]), np.sort(order[start:end])) for start, end in pairwise(edges)]


def try_on(
    study: Study, rows: Indices, tried: Sequence[Candidate], ordered: bool, solver: Solver, cancel: Cancel
) -> Trial:
    """Decide on these rows alone, in every way."""
    training = training_on(study, rows)
    results = {method: solver(training, method, cancel) for method in RIVALS}
    plain, cheapest = results["saa"], training.flags(results["mean"].chosen)
    for candidate in tried:
        settings, _ = settings_of(candidate, training, cheapest, ordered=ordered)
        differs = settings["radius"] > 0 or candidate.half_life is not None
        results[candidate.name] = solver(training.replace(**settings), "exact", cancel) if differs else plain
    chosen = {name: result.chosen for name, result in results.items()}
    return Trial(chosen, all(result.status == "solved" for result in results.values()))


def follow(
    study: Study, splits: Sequence[Split], trials: Sequence[Trial], tried: Sequence[Candidate], *, ordered: bool
) -> tuple[tuple[Step, ...], Candidate]:
    """The steps, each with the candidate that the steps before it spoke for, and the candidate to take now."""
    steps, taken = [], tried[0]
    seen, charges = np.zeros(0, np.intp), np.zeros((len(tried), 0))
    for (_, rows), trial in zip(splits, trials, strict=True):
        rivals = {method: trial.chosen[method] for method in RIVALS}
        steps.append(Step(tuple(rows.tolist()), trial.chosen[taken.name], taken.name, rivals))
        decisions = np.array([study.indicator(trial.chosen[candidate.name]) for candidate in tried])
        seen, charges = np.r_[seen, rows], np.hstack([charges, decisions @ study.costs[rows].T])
        taken = tried[best_so_far(study, charges, weights_of(study, seen), ordered=ordered)]
    return tuple(steps), taken
