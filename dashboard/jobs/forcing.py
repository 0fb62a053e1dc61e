"""The price of forcing elements in or out: the same solve with and without. Nothing here knows Streamlit."""

from dataclasses import dataclass
from typing import Any

from dashboard.jobs import Reporter
from dashboard.jobs.solves import Effort, Request
from engine import Result, Study, solve


@dataclass(frozen=True)
class Price:
    free: Result
    forced: Result


def find_price(reporter: Reporter, study: Study, request: Request, effort: Effort) -> Price | None:
    def solved(variant: Study) -> Result:
        options: dict[str, Any] = {"cancel": reporter.cancelled, **request.options}
        return solve(variant, request.method, effort.gap, effort.time_limit, **options)

    reporter.progress(0.1, "With the forced elements")
    forced = solved(study)
    if reporter.cancelled():
        return None
    reporter.progress(0.55, "Without them")
    free = solved(study.replace(force_in=(), force_out=()))
    return None if reporter.cancelled() else Price(free, forced)
