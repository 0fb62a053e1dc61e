"""From a study to a recommendation."""

from collections.abc import Callable, Iterable
from functools import partial

from engine.analysis.parallel import Cancel, run_tasks
from engine.analysis.recommendation import sentences
from engine.analysis.recommendation.advice import Recommendation
from engine.analysis.recommendation.backtest import Solver, Trial, follow, try_on, walk
from engine.analysis.recommendation.drift import recent_change
from engine.analysis.recommendation.evidence import with_evidence
from engine.analysis.recommendation.policy import candidates, settings_of
from engine.analysis.validation.splits import check_seed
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

    proven = result.status == "solved" and all(trial.proven for trial in trials.values())
    decided = Recommendation(
        study=advised,
        result=result,
        settings=settings,
        choice=taken.name,
        basis=basis,
        steps=steps,
        unseen=None,
        comparisons=(),
        recent=recent_change(study, steps, cheapest) if ordered else None,
        verdict="",
        notes=() if proven else (sentences.CUT_SHORT,),
        ordered=ordered,
        today=None,
        seed=seed,
    )
    return with_evidence(decided, practice)
