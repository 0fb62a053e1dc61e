"""The price of forcing elements in or out: the same solve with and without. Nothing here knows Streamlit."""

from dataclasses import dataclass
from typing import Any

from dashboard.jobs import Reporter
from dashboard.tasks import Effort, Request
from dashboard.text import number, percent
from engine import Result, Study, solve

_PROVEN_GAP = 1e-4


@dataclass(frozen=True)
class Price:
    free: Result
    forced: Result

    def in_words(self, unit: str) -> str:
        """What forcing does to the worst-case CVaR, claiming no more than the two solves prove."""
        before, after = self.free.worst_case_cvar, self.forced.worst_case_cvar
        if self.free.chosen == self.forced.chosen:
            words = "Forcing costs nothing: the decision is the same without it."
        elif after == before:
            words = "Forcing changes the decision, but not its worst-case CVaR."
        else:
            share = f" ({percent(abs(after / before - 1), 2)})" if before > 0 else ""
            verb = "raises" if after > before else "lowers"
            words = f"Forcing {verb} the worst-case CVaR by {number(abs(after - before), unit)}{share}."
        if all(result.gap is not None and result.gap <= _PROVEN_GAP for result in (self.free, self.forced)):
            return words
        return f"{words} These decisions are not proven to have the lowest worst case, so the true price may differ."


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
