"""From a study to a recommendation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from engine.analysis.parallel import Cancel, run_tasks
from engine.analysis.recommendation import sentences
from engine.analysis.recommendation.advice import TODAY, Recommendation, Step, Unseen, charges_of
from engine.analysis.recommendation.backtest import FEWEST_ROWS, Solver, Trial, follow, try_on, walk
from engine.analysis.recommendation.drift import recent_change
from engine.analysis.recommendation.policy import candidates, settings_of
from engine.analysis.scoring import tail_mean, weights_of
from engine.analysis.validation.cautions import order_notes, support_notes
from engine.analysis.validation.criteria import Criterion, criterion_named
from engine.analysis.validation.splits import check_seed
from engine.analysis.validation.verdict import Comparison, compare
from engine.study import Study


def recommend(
    study: Study,
    ordered: bool = False,
    today: Iterable[str] | None = None,
    seed: int = 0,
    *,
    gap: float = 1e-4,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    cancel: Cancel | None = None,
) -> Recommendation:
    """Choose the radius, the scale and a half-life from the data, solve exactly, and backtest all of that.

    Args:
        study: The question. Its radius plays no part. Everything else is kept, a scale or row weights included.
        ordered: The rows are in time order, oldest first. Otherwise the backtest shuffles them.
        today: The elements of a decision to compare with.
        seed: Decides the shuffle and the bootstrap.
        gap, time_limit: As in `solve`, for each of the solves.
        workers: The number of local processes. By default long work takes one per core.
        scheduler: The address of a Dask scheduler to use instead.
        on_progress: Gets the number of parts that are done, and the number in all.
        cancel: Asked often; returns true to stop.

    Returns:
        A `Recommendation`. With fewer than 10 rows it is untested, and says so.

    Raises:
        InputError: An option is wrong, or `today` names an unknown element.
        InfeasibleError: No decision satisfies the problem.
        StoppedError: It was cancelled, or a solve found nothing within the time limit.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"contract": [5] * 30, "spot": [2, 3, 9] * 10})
        >>> advice = engine.recommend(engine.Study(prices, engine.Selection(1)), ordered=True, today=["spot"])
        >>> advice.chosen, advice.unseen
        (('contract',), Unseen(cvar=5.0, mean=5.0, rows=20))
        >>> [(rival.method, rival.score) for rival in advice.comparisons]
        [('saa', 5.0), ('mean', 9.0), ('today', 9.0)]
    """
    seed, ordered, solver = check_seed(seed), bool(ordered), Solver(gap, time_limit)
    practice = None if today is None else study.names(study.flags(today))
    splits = walk(len(study.costs), ordered=ordered, seed=seed)
    if not any(study.masses[split.held_out].any() for split in splits):
        splits = []
    tried = candidates(study, sum(len(split.held_out) for split in splits), ordered=ordered)

    cheapest = study.flags(solver(study, "mean", cancel).chosen)

    tasks = [partial(try_on, study, split.train, tried, ordered, solver) for split in splits]
    trials: dict[int, Trial] = {}
    report = on_progress or (lambda done, total: None)

    def on_done(position: int, trial: Trial) -> None:
        trials[position] = trial
        report(len(trials), len(tasks) + 1)

    run_tasks(tasks, on_done, workers=workers, scheduler=scheduler, cancel=cancel)
    steps, taken = follow(study, splits, [trials[position] for position in sorted(trials)], tried, ordered=ordered)
    settings, basis = settings_of(taken, study, cheapest, ordered=ordered)
    advised = study.replace(**settings)
    result = solver(advised, "exact", cancel)
    report(len(tasks) + 1, len(tasks) + 1)

    judge = criterion_named("cvar", study.alpha, goal=study.goal)
    unseen, comparisons = _evidence(study, steps, practice, judge, ordered=ordered, seed=seed) if steps else (None, ())
    recent = recent_change(study, steps, cheapest) if ordered else None
    notes = [
        *([] if recent is None else [sentences.drift_note(recent, study.goal)]),
        *result.notes,
        *sentences.evidence_notes(comparisons, judge, study.weighted),
        *_cautions(study, steps, practice, result.status == "solved" and all(each.proven for each in trials.values())),
        *order_notes(study, study.costs @ study.indicator(result.chosen), ordered=ordered),
    ]
    return Recommendation(
        study=advised,
        result=result,
        settings=settings,
        choice=taken.name,
        basis=basis,
        steps=steps,
        unseen=unseen,
        comparisons=comparisons,
        recent=recent,
        verdict=sentences.UNTESTED if unseen is None else sentences.verdict(comparisons, judge, unseen.rows),
        notes=tuple(notes),
        ordered=ordered,
        today=practice,
        seed=seed,
    )


def _evidence(
    study: Study,
    steps: Sequence[Step],
    today: tuple[str, ...] | None,
    judge: Criterion,
    *,
    ordered: bool,
    seed: int,
) -> tuple[Unseen, tuple[Comparison, ...]]:
    charges = charges_of(study, steps)
    ours, weights = charges.to_numpy(float), weights_of(study, charges.index.to_numpy())
    comparisons = []
    for method, chosen in {**steps[-1].rivals, **({} if today is None else {TODAY: today})}.items():
        theirs = charges_of(study, steps, method, chosen).to_numpy(float)
        same = all(step.chosen == step.rivals.get(method, chosen) for step in steps)
        comparisons.append(
            compare(method, chosen, theirs, ours, judge, same=same, ordered=ordered, seed=seed, weights=weights)
        )
    return Unseen(float(judge.of(ours, weights)), tail_mean(ours, 1, weights), len(ours)), tuple(comparisons)


def _cautions(study: Study, steps: Sequence[Step], today: tuple[str, ...] | None, proven: bool) -> Iterator[str]:
    if steps:
        yield from support_notes(study)
    else:
        weighty = ", with some weight on those that it charges" if study.weighted else ""
        yield f"The choice is untested: a backtest takes at least {FEWEST_ROWS} rows{weighty}."
    if today is not None and (violation := study.violation(study.flags(today))):
        yield f"Today's practice is not a feasible decision, so the comparison is not like for like: {violation}."
    if not proven:
        yield "Some solves reached the time limit, and gave the best decision that they had found."
