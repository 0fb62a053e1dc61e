"""What the backtest's steps show: the figures on unseen rows, the comparisons, the verdict and the cautions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from engine.analysis.recommendation import sentences
from engine.analysis.recommendation.advice import TODAY, Recommendation, Unseen
from engine.analysis.recommendation.backtest import FEWEST_ROWS
from engine.analysis.scoring import effective_rows, tail_mean, weights_of
from engine.analysis.validation.cautions import order_notes, support_notes
from engine.analysis.validation.criteria import Criterion, criterion_named
from engine.analysis.validation.verdict import Comparison, compare, figure, rows_needed


def with_evidence(advice: Recommendation, today: Iterable[str] | None) -> Recommendation:
    """The recommendation with its evidence worked out anew, beside this decision as today's. Nothing is solved."""
    study = advice.asked
    judge = criterion_named("cvar", study.alpha, goal=study.goal)
    advice = replace(advice, today=None if today is None else study.names(study.flags(today)))
    violation = None if advice.today is None else study.violation(study.flags(advice.today))
    if advice.steps:
        advice = _scored(advice, judge)
    # A decision that could not be taken keeps its figures, but wins no verdict.
    fair = [each for each in advice.comparisons if each.method != TODAY or not violation]
    verdict = sentences.UNTESTED if advice.unseen is None else sentences.verdict(fair, judge, advice.unseen.rows)
    return replace(advice, verdict=verdict, notes=tuple(_notes(advice, fair, judge, violation)))


def _scored(advice: Recommendation, judge: Criterion) -> Recommendation:
    charges, steps = advice.charges(), advice.steps
    ours, weights = np.asarray(charges, np.float64), weights_of(advice.asked, charges.index.to_numpy())
    comparisons = tuple(
        compare(
            method,
            chosen,
            np.asarray(advice.charges(method), np.float64),
            ours,
            judge,
            same=all(step.chosen == step.rivals.get(method, chosen) for step in steps),
            ordered=advice.ordered,
            seed=advice.seed,
            weights=weights,
        )
        for method, chosen in {**steps[-1].rivals, **({} if advice.today is None else {TODAY: advice.today})}.items()
    )
    unseen = Unseen(float(judge.of(ours, weights)), tail_mean(ours, 1, weights), len(ours))
    return replace(advice, unseen=unseen, comparisons=comparisons)


def _notes(advice: Recommendation, fair: list[Comparison], judge: Criterion, violation: str | None) -> Iterator[str]:
    study, rows = advice.asked, advice.charges().index.to_numpy()
    if advice.recent is not None:
        yield sentences.drift_note(advice.recent, study.goal)
    yield from advice.result.notes
    if not advice.steps:
        weighty = ", with some weight on those that it charges" if study.weighted else ""
        yield f"The choice is untested: a backtest takes at least {FEWEST_ROWS} rows{weighty}."
    elif effective_rows(len(rows), weights_of(study, rows)) < rows_needed(judge):
        yield (
            f"It takes {rows_needed(judge):,} unseen rows{' of equal weight' if study.weighted else ''} to tell a "
            "difference from noise. With fewer, the usual settings are taken, and the figure for bad days is rough."
        )
    for each in fair:
        if each.outcome == "loss":
            yield f"On the unseen rows, {sentences.NAMES[each.method]} did clearly better. Consider deciding that way."
        elif each.method == "mean" and each.gain < 0:  # The verdict tells of the other two.
            yield f"The mean optimum's bad days were better by {figure(-each.gain)}, though that could be noise."
    if violation:
        yield f"Today's practice is not a feasible decision, so the comparison is not like for like: {violation}."
    if sentences.CUT_SHORT in advice.notes:
        yield sentences.CUT_SHORT
    if advice.steps:
        yield from support_notes(study)
    yield from order_notes(study, study.costs @ study.indicator(advice.chosen), ordered=advice.ordered)
