"""Independent tasks: in this process, on local processes, or on a Dask cluster."""

from engine.analysis.parallel.tasks import Cancel, run_tasks, stop_if

__all__ = ["Cancel", "run_tasks", "stop_if"]
