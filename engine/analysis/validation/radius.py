"""Choosing the radius by cross-validation, and judging the choice on rows that had no part in it."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine.analysis.parallel import Cancel, run_tasks, stop_if
from engine.analysis.radii import NOISE
from engine.analysis.scoring import Scorer
from engine.analysis.stability import proven_sweep, radius_grid, settling_radius
from engine.analysis.validation.criteria import Criterion, criterion_named, difference_interval
from engine.analysis.validation.splits import Split, check_seed, split_rows
from engine.analysis.validation.verdict import Comparison, compare, rows_needed, verdict
from engine.arrays import Floats, Indices
from engine.checks.names import match_names
from engine.samples import checked_samples
from engine.solving import solve
from engine.study import Study

_FIELDS_SET_BY_HAND = ("upper", "center")
_ALIKE, _VERY_ALIKE = 0.3, 0.7


@dataclass(frozen=True)
class ValidationCurve:
    """The criterion at each radius, on the rows that the first `folds_done` folds held out, taken together.

    `low` and `high` bound each score's difference from the score at radius 0, and are given as scores.
    """

    criterion: str
    radii: tuple[float, ...]
    scores: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]
    rows: int
    folds_done: int
    folds: int


@dataclass(frozen=True)
class Validation:
    """The chosen radius, the decision that it gives on the training rows, and how that fared on the test rows."""

    radius: float
    chosen: tuple[str, ...]
    verdict: str
    score: float
    comparisons: tuple[Comparison, ...]
    curve: ValidationCurve
    test_rows: tuple[int, ...]  # The study's rows that were set aside, from 0.
    test_size: int
    ordered: bool
    seed: int
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        plain: dict[str, Any] = _listed(asdict(self))
        return plain


def validate(
    study: Study,
    *,
    ordered: bool = False,
    criterion: str = "cvar",
    level: float = 0.9,
    folds: int = 5,
    test_share: float = 0.3,
    test_samples: pd.DataFrame | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[ValidationCurve], None] | None = None,
    cancel: Cancel | None = None,
) -> Validation:
    """Choose a radius without looking at the test rows, then compare its decision with simpler ones on them.

    `ordered` says that the rows are in time order, oldest first. `criterion` is "cvar" (at the study's alpha),
    "quantile" (at `level`) or "mean". The test rows are `test_samples` if given, and otherwise the share
    `test_share` of the study's rows. The study's own radius plays no part. Cancel raises StoppedError.
    """
    judge = criterion_named(criterion, study.alpha, level)
    share = test_share if test_samples is None else None
    test, splits = split_rows(len(study.costs), share, folds, ordered=ordered, seed=check_seed(seed))
    test_costs = study.costs[test.held_out] if test_samples is None else _aligned(test_samples, study)
    training = _on_rows(study, test.train)
    # The folds are cut from the training study, so the test rows never reach a worker.
    within = [Split(*(np.searchsorted(test.train, rows) for rows in split)) for split in splits]
    run: Callable[..., None] = partial(run_tasks, workers=workers, scheduler=scheduler, cancel=cancel)

    tops: dict[int, float] = {}
    every = np.arange(len(test.train))
    run([partial(_top, training, rows) for rows in (every, *(split.train for split in within))], tops.__setitem__)
    radii = radius_grid(training, max(tops.values()))

    held_out: dict[int, Floats] = {}
    curves: list[ValidationCurve] = []

    def on_fold(position: int, costs: Floats) -> None:
        held_out[position] = costs
        if on_progress is None and len(held_out) < folds:
            return
        rows = np.concatenate([splits[fold].held_out for fold in held_out])
        pooled = np.hstack(list(held_out.values()))[:, np.argsort(rows)]
        curves.append(_curve(radii, pooled, judge, len(held_out), folds, ordered=ordered, seed=seed))
        if on_progress is not None:
            on_progress(curves[-1])

    run([partial(_fold, training, split, radii) for split in within], on_fold)
    curve = curves[-1]
    best = _first_lowest(curve.scores)

    rivals = {method: solve(training, method, cancel=cancel).chosen for method in ("saa", "mean")}
    chosen = rivals["saa"] if best == 0 else solve(training.replace(radius=radii[best]), cancel=cancel).chosen
    stop_if(cancel)
    robust, *others = (test_costs @ study.indicator(decision) for decision in (chosen, *rivals.values()))
    comparisons = tuple(
        compare(method, rival, costs, chosen, robust, judge, ordered=ordered, seed=seed)
        for (method, rival), costs in zip(rivals.items(), others, strict=True)
    )
    score = float(judge.of(robust))
    return Validation(
        radius=radii[best],
        chosen=chosen,
        verdict=verdict(comparisons, judge, score, len(robust)),
        score=score,
        comparisons=comparisons,
        curve=curve,
        test_rows=tuple(test.held_out.tolist()),
        test_size=len(test_costs),
        ordered=ordered,
        seed=seed,
        notes=(
            *_curve_notes(curve, best, judge, training),
            *_support_notes(training, test_costs),
            *_order_notes(study.costs @ study.indicator(chosen), ordered=ordered),
        ),
    )


def _aligned(samples: pd.DataFrame, study: Study) -> Floats:
    checked = checked_samples(samples)
    return checked.to_numpy()[
        :, match_names(study.elements, list(checked.columns), "the samples", among="the test rows")
    ]


def _on_rows(study: Study, rows: Indices) -> Study:
    """The study with only these rows, and with whatever is fitted to samples fitted to them."""
    return study.replace(samples=study.samples.iloc[rows], radius=0.0)


def _top(training: Study, rows: Indices, cancel: Cancel) -> float:
    return settling_radius(_on_rows(training, rows), cancel)


def _fold(training: Study, split: Split, radii: list[float], cancel: Cancel) -> Floats:
    """Costs of shape (radii, held-out rows)."""
    results = proven_sweep(_on_rows(training, split.train), radii, cancel=cancel)
    return np.array(Scorer(training.samples.iloc[split.held_out]).costs(result.chosen for result in results))


def _curve(
    radii: list[float], costs: Floats, judge: Criterion, done: int, folds: int, *, ordered: bool, seed: int
) -> ValidationCurve:
    """The folds are pooled before they are judged, since one fold's tail is often a single row."""
    scores = judge.of(costs)
    distinct, places = np.unique(costs, axis=0, return_inverse=True)
    intervals = [difference_interval(row, costs[0], judge, ordered=ordered, seed=seed) for row in distinct]
    low, high = (scores[0] + np.array(intervals)[places.ravel()]).T.tolist()
    return ValidationCurve(
        judge.title, tuple(radii), tuple(scores.tolist()), tuple(low), tuple(high), costs.shape[1], done, folds
    )


def _first_lowest(scores: tuple[float, ...]) -> int:
    """Of radii that tie, the smallest: it assumes the least."""
    lowest, noise = min(scores), 1e-12 * max(map(abs, scores))
    return next(position for position, score in enumerate(scores) if score <= lowest + noise)


def _curve_notes(curve: ValidationCurve, best: int, judge: Criterion, training: Study) -> Iterator[str]:
    if np.ptp(curve.scores) <= NOISE * max(map(abs, curve.scores)):
        yield "Every radius scored the same in the folds, so the smallest, 0, was taken."
        if not training.region.bounded:
            yield (
                "With no upper bounds on the costs, the radius can only favour decisions with fewer elements. "
                "A box support lets it weigh how bad each element can get."
            )
    elif best == 0:
        yield "No radius did better in the folds than 0, which trusts the samples as they are."
    elif curve.rows < rows_needed(judge):
        yield "Only a few rows of the folds decide each score, so the chosen radius is a rough guide."
    elif curve.high[best] >= curve.scores[0]:
        yield "In the folds, the chosen radius's lead over radius 0 is small enough to be chance."


def _support_notes(training: Study, test_costs: Floats) -> Iterator[str]:
    if any(training.support.to_dict().get(field) is not None for field in _FIELDS_SET_BY_HAND):
        yield (
            "The support's bounds are written out, so every fold used them as they stand. If they were worked out "
            "from all the rows, the test rows had a say in them and the verdict may flatter: use a margin instead."
        )
    elif training.region.bounded:
        above = int((test_costs > training.region.upper).any(axis=1).sum())
        if above:
            yield (
                f"In {above:,} of the {len(test_costs):,} test rows, some cost is higher than the support fitted to "
                "the training rows allows. Those rows were scored like any other."
            )


def _order_notes(costs: Floats, *, ordered: bool) -> Iterator[str]:
    """Whether the decision's cost in one row foretells its cost in the next."""
    centred = costs - costs.mean()
    if np.ptp(costs) <= NOISE * abs(costs).max():
        return
    centred /= np.abs(centred).max()
    likeness = float(centred[1:] @ centred[:-1] / (centred @ centred))
    alike = f"Neighbouring rows are alike (correlation {likeness:.2f})"
    if not ordered and likeness > max(_ALIKE, 3 / len(costs) ** 0.5):
        yield f"{alike}. If they are in time order, say so: shuffled, a held-out row has near twins in training."
    elif ordered and likeness > _VERY_ALIKE:
        yield f"{alike}, so the test rows hold little independent evidence, and an interval may be too narrow."


def _listed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _listed(item) for key, item in value.items()}
    return [_listed(item) for item in value] if isinstance(value, tuple) else value
