"""Long work in background processes, with progress, partial results and Cancel. Nothing here knows Streamlit.

The work is a module-level function whose first argument is a `Reporter`:

    def count_to(reporter: Reporter, last: int) -> int:
        for n in range(last):
            if reporter.cancelled():
                return n  # the best so far
            reporter.progress(n / last, f"At {n}")
            reporter.partial(n)
        return last

Pages start it with `dashboard.widgets.job.start`, and show it with `dashboard.widgets.job.watch`.
"""

from dashboard.jobs.job import Job
from dashboard.jobs.pool import Pool, shared_pool
from dashboard.jobs.worker import Reporter

__all__ = ["Job", "Pool", "Reporter", "shared_pool"]
