"""The validation curve: how each radius did on the rows that the folds held out."""

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import is_flat, with_table, with_words
from dashboard.charts.theme import colour, faded, line, marker, new_figure
from dashboard.wording.goals import with_unit, words_for
from dashboard.wording.methods import method_title
from dashboard.wording.text import number
from engine.analysis.validation.criteria import CONFIDENCE
from engine.analysis.validation.radius import ValidationCurve


def validation_chart(
    curve: ValidationCurve, *, chosen: float | None = None, unit: str = "", scaled: bool = False
) -> go.Figure:
    """The criterion against the radius, with the spread of its difference from radius 0, and the chosen radius.

    A `scaled` radius has no unit.
    """
    words = words_for(curve.goal)
    folds = f"{curve.folds}" if curve.folds_done == curve.folds else f"{curve.folds_done} of {curve.folds}"
    across, up = with_unit("Radius ε", "" if scaled else unit), words.axis(unit)
    figure = new_figure(
        f"Each radius in the folds, by the {curve.criterion}",
        f"Scored on the {curve.rows:,} rows that {folds} folds held out, not on the test rows. "
        f"{words.better.capitalize()} is better. Where the band covers the dashed line, a difference could be chance.",
        x=across,
        y=up,
    )
    radii = list(curve.radii)
    figure.add_scatter(
        x=radii + radii[::-1],
        y=[*curve.high, *curve.low[::-1]],
        name=f"{CONFIDENCE:.0%} interval of the difference",
        mode="none",
        fill="toself",
        fillcolor=faded(colour("exact"), 0.22),
        hoverinfo="skip",
        legendrank=1001,
    )
    figure.add_scatter(
        x=radii,
        y=list(curve.scores),
        name=method_title("exact"),
        mode="lines+markers",
        line=line("exact"),
        marker=marker("exact", 7),
        hovertemplate="Radius %{x:.4~g}<br>" + words.axis() + " %{y:,.5~r}<extra></extra>",
    )
    figure.add_scatter(
        x=[0, radii[-1]],
        y=[curve.scores[0]] * 2,
        name=method_title("saa"),
        mode="lines",
        line=line("saa", 2),
        hoverinfo="skip",
    )
    if chosen is not None:
        score = curve.scores[radii.index(chosen)]
        figure.add_scatter(
            x=[chosen],
            y=[score],
            name=f"Chosen radius, {chosen:g}",
            mode="markers",
            marker={"symbol": "circle-open", "size": 20, "color": colour("exact"), "line": {"width": 3}},
            hoverinfo="skip",
        )
    if is_flat([*curve.low, *curve.high]):
        with_words(figure, f"Every radius from 0 to {number(radii[-1])} scored {number(curve.scores[0], unit, 5)}.")
    table = pd.DataFrame({across: radii, up: curve.scores, "Interval from": curve.low, "Interval to": curve.high})
    return with_table(figure, table)
