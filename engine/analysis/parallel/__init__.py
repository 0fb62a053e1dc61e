"""Independent tasks through joblib: in this process, on local processes, or on a Dask cluster."""

import contextlib
import queue
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import joblib

from engine.checks.errors import InputError, SolverError, StoppedError

T = TypeVar("T")
Cancel = Callable[[], bool]
# A task asks its argument, often, whether it is still wanted.
Task = Callable[[Cancel], T]

_SECONDS_BETWEEN_CHECKS = 0.05
_SECONDS_TO_WIND_DOWN = 1.0


def run_tasks(
    tasks: Sequence[Task[T]],
    on_done: Callable[[int, T], None],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cancel: Cancel | None = None,
) -> None:
    """Call `on_done(position, answer)`, on this thread, as each task finishes. Tasks must be picklable.

    `workers` is the number of local processes: one per core by default, and 1 for none but this one. `scheduler` is
    the address of a Dask scheduler to use instead. After Cancel nothing more is handed over, since a task that was cut
    short has no answer to trust, and StoppedError is raised.
    """
    if workers is not None and workers < 1:
        raise InputError(f"The number of workers must be at least 1, not {workers}.")
    cancelled = cancel or (lambda: False)
    processes = min(workers or joblib.cpu_count(), len(tasks))
    if not tasks or (scheduler is None and processes == 1):
        for position, task in enumerate(tasks):
            stop_if(cancelled)
            answer = task(cancelled)
            stop_if(cancelled)
            on_done(position, answer)
        return

    arrivals: queue.SimpleQueue[tuple[int, Any] | Exception] = queue.SimpleQueue()
    # joblib blocks while it waits for an answer, so it waits on a thread, and this one stays free to see Cancel.
    with _local(processes) if scheduler is None else _cluster(scheduler) as (parallel, abandoned, abandon):
        calls = [joblib.delayed(_attempt)(position, task, abandoned) for position, task in enumerate(tasks)]
        collector = threading.Thread(target=_collect, args=(parallel, calls, arrivals), daemon=True)
        collector.start()
        try:
            for _ in tasks:
                on_done(*_next(arrivals, cancelled))
        finally:
            abandon()
            collector.join(_SECONDS_TO_WIND_DOWN)


def stop_if(cancelled: Cancel | None) -> None:
    if cancelled is not None and cancelled():
        raise StoppedError("Cancelled before the work was finished.")


# joblib's runner, the question that tasks ask, and the call that makes the answer yes.
Workplace = tuple[Callable[..., Any], Cancel, Callable[[], object]]
_runner = partial(joblib.Parallel, return_as="generator_unordered", batch_size=1)


@contextlib.contextmanager
def _local(processes: int) -> Iterator[Workplace]:
    with tempfile.TemporaryDirectory(prefix="tailwise-") as folder:
        wanted = Path(folder, "wanted")
        wanted.touch()
        yield _runner(processes, backend="loky", max_nbytes=None), partial(_is_gone, wanted), wanted.unlink


def _is_gone(path: Path) -> bool:
    return not path.exists()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workplace]:
    try:
        from engine.analysis.parallel import cluster
    except ModuleNotFoundError as error:
        raise InputError('A scheduler needs Dask. In Tailwise\'s folder, run: pip install ".[dask]"') from error
    with cluster.connect(address) as client:
        signal = cluster.Signal(client)
        yield _runner(-1, backend=cluster.Backend(client), pre_dispatch="all"), signal.is_raised, signal.send


def _attempt(position: int, task: Task[T], abandoned: Cancel) -> tuple[int, T] | Exception:
    """Errors travel as answers: joblib meets a raised one by killing its processes, which other callers may share."""
    try:
        stop_if(abandoned)
        return position, task(abandoned)
    except (InputError, SolverError) as error:
        return error


def _collect(parallel: Callable[..., Any], calls: list[Any], arrivals: queue.SimpleQueue[Any]) -> None:
    try:
        for arrival in parallel(calls):
            arrivals.put(arrival)
    except BrokenExecutor:
        arrivals.put(SolverError("A worker process stopped unexpectedly. It may have run out of memory."))
    except Exception as error:
        arrivals.put(error)


def _next(arrivals: queue.SimpleQueue[tuple[int, Any] | Exception], cancelled: Cancel) -> tuple[int, Any]:
    while True:
        stop_if(cancelled)
        with contextlib.suppress(queue.Empty):
            arrival = arrivals.get(timeout=_SECONDS_BETWEEN_CHECKS)
            if isinstance(arrival, Exception):
                raise arrival
            return arrival
