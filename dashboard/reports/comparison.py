"""The work's decisions set against each other, on its scoring rows. Nothing here solves anything."""

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts import comparison
from dashboard.charts.comparison import DEFAULT_LEVEL
from dashboard.reports.trust import unseen, with_best_bound
from dashboard.session import Work
from dashboard.wording import summary
from dashboard.wording.methods import method_title
from engine import Result, Study


def against_radius(
    work: Work, lines: Mapping[str, Sequence[Result]], baseline: Result | None, level: float = DEFAULT_LEVEL
) -> go.Figure:
    scoring = work.scoring()
    return comparison.against_radius(
        work.study(), lines, baseline, scoring.scorer, scoring.label, level=level, unit=work.unit
    )


def whole_curves(work: Work, results: Sequence[Result], level: float = DEFAULT_LEVEL) -> go.Figure:
    scoring = work.scoring()
    return comparison.whole_curves(results, scoring.scorer, scoring.label, level=level, unit=work.unit)


def side_by_side(work: Work, study: Study, results: Sequence[Result]) -> pd.DataFrame:
    """Text, a row for each result of one study: its figures, and its gap to the best bound of them all."""
    rows = []
    for result, letter in zip(with_best_bound(results), summary.letters(results), strict=True):
        tested = unseen(work, study, result)
        figures = summary.figures(result, None if tested is None else tested.cvar)
        rows.append({"Method": method_title(result.method), "Decision": letter, **figures})
    return pd.DataFrame(rows)


def side_by_side_numbers(results: Sequence[Result]) -> pd.DataFrame:
    """The same for a spreadsheet, under the names of a result's fields, and with the gap that each method proved."""
    bound = "lower_bound" if results[0].goal == "cost" else "upper_bound"
    names = ("method", "status", "radius", "worst_case_cvar", "empirical_cvar", "mean", bound, "gap", "seconds")
    table = pd.DataFrame([{name: getattr(each, name) for name in names} for each in with_best_bound(results)])
    return table.assign(own_gap=pd.Series([each.gap for each in results], dtype=float), goal=results[0].goal)
