"""Figures that set a work's decisions against each other on its scoring rows. Nothing here solves anything."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from dashboard.charts.quantiles import Curve, quantile_against_radius, quantile_curves
from dashboard.charts.theme import method_title
from dashboard.session import Work
from dashboard.wording.text import number
from engine import Result
from engine.methods import METHODS

DEFAULT_LEVEL = 0.9


def against_radius(
    work: Work, lines: Mapping[str, Sequence[Result]], baseline: Result | None, level: float
) -> go.Figure:
    """One quantile of each swept decision's cost, with the sample optimum's as a horizontal line."""
    scoring = work.scoring()
    scored = {
        method: ([each.radius for each in line], scoring.scorer.quantiles([each.chosen for each in line], level))
        for method, line in lines.items()
    }
    return quantile_against_radius(
        scored,
        level=level,
        sample_optimum=None if baseline is None else scoring.scorer.quantiles([baseline.chosen], level)[0],
        scored_on=scoring.label,
        unit=work.unit,
        radius=work.inputs.radius,
    )


def whole_curves(work: Work, results: Sequence[Result], level: float | None = None) -> go.Figure:
    """Every quantile of each decision's cost."""
    scoring = work.scoring()
    costs = scoring.scorer.costs([result.chosen for result in results])
    curves = [Curve(label(result), result.method, cost) for result, cost in zip(results, costs, strict=True)]
    return quantile_curves(curves, scored_on=scoring.label, unit=work.unit, level=level)


def label(result: Result) -> str:
    """The method, with the radius where it matters."""
    title = method_title(result.method)
    return f"{title}, radius {number(result.radius)}" if METHODS[result.method].uses_radius else title


def nearest(line: Sequence[Result], radius: float) -> Result:
    return min(line, key=lambda result: abs(result.radius - radius))
