"""How decisions fare on rows of costs: one quantile against the radius, and whole quantile curves."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dashboard.charts.export import with_table
from dashboard.charts.theme import MUTED, line, marker, method_title, new_figure, plain, shortened, with_unit
from engine.analysis.scoring import CURVE_LEVELS, quantile_curve

# Curves of one method share its colour and dash, so these tell them apart.
_REPEAT_SYMBOLS = ["square-open", "triangle-up-open", "circle-open", "diamond-open", "x-open", "star-open"]
_MOST_NAMED_AT_ENDS = 10


class Curve(NamedTuple):
    """A decision's total cost on each row."""

    label: str
    method: str
    costs: ArrayLike


def quantile_against_radius(
    lines: Mapping[str, tuple[ArrayLike, ArrayLike]],
    *,
    level: float,
    sample_optimum: float | None,
    scored_on: str,
    unit: str = "",
    radius: float | None = None,
) -> go.Figure:
    """A line for each method, from its (radii, quantiles), with the sample optimum as a horizontal line.

    `scored_on` says which rows gave the quantiles, and how many. Each point's customdata is [method, radius].
    """
    quantity = with_unit(f"{level:g}-quantile of cost", unit)
    figure = new_figure(
        f"The cost that {level * 100:g}% of cases stay under, at each radius",
        f"{scored_on.rstrip('.')}. Lower is better.",
        x=with_unit("Radius ε", unit),
        y=quantity,
    )
    drawn: list[float] = []
    for method, (radii, quantiles) in lines.items():
        points = sorted(zip(np.asarray(radii, float).tolist(), np.asarray(quantiles, float).tolist(), strict=True))
        drawn += [across for across, _ in points]
        figure.add_scatter(
            x=[across for across, _ in points],
            y=[up for _, up in points],
            customdata=[[method, across] for across, _ in points],
            name=method_title(method),
            mode="lines+markers",
            line=line(method),
            marker=marker(method, 8 if len(points) <= 60 else 4),
            selected={"marker": {"size": 15}},
            unselected={"marker": {"opacity": 1}},
            hovertemplate="Radius %{x:.4~g}<br>Cost %{y:,.5~r}<extra>%{fullData.name}</extra>",
        )
    if sample_optimum is not None:
        figure.add_scatter(
            x=[0, max(drawn, default=0) or 1],
            y=[sample_optimum] * 2,
            name=method_title("saa"),
            mode="lines",
            line=line("saa", 2),
            hoverinfo="skip",
        )
    if radius is not None and drawn and radius <= max(drawn):
        figure.add_vline(radius, line={"color": MUTED, "width": 1}, layer="below")
        figure.add_annotation(x=radius, y=1, yref="paper", yanchor="bottom", text="Your radius", showarrow=False)
    return figure.update_layout(showlegend=True)


def quantile_curves(
    curves: Sequence[Curve], *, scored_on: str, unit: str = "", level: float | None = None
) -> go.Figure:
    """Each decision's quantile at every level. `scored_on` says which rows the costs come from, and how many."""
    cost = with_unit("Cost", unit)
    figure = new_figure(
        "Each decision's cost, from good cases to bad",
        f"{scored_on.rstrip('.')}. Lower is better; the bad cases are on the right.",
        x="Share of cases that cost no more (quantile level)",
        y=cost,
    )
    repeats: Counter[str] = Counter()
    tables = []
    for label, method, costs in curves:
        quantiles = quantile_curve(costs)
        # Plotly staggers these few markers, which keeps a curve in sight when another lies on top of it.
        dots = {**marker(method), "maxdisplayed": 9}
        if repeats[method]:
            dots |= {
                "symbol": _REPEAT_SYMBOLS[(repeats[method] - 1) % len(_REPEAT_SYMBOLS)],
                "size": 10,
                "line": {"width": 2},
            }
        repeats[method] += 1
        figure.add_scatter(
            x=CURVE_LEVELS.tolist(),
            y=quantiles.tolist(),
            name=plain(shortened(label, 48)),
            mode="lines+markers",
            line=line(method, 2),
            marker=dots,
            hovertemplate="%{y:,.5~r}",
        )
        tables.append(pd.DataFrame({"Decision": label, "Level": CURVE_LEVELS.round(6), cost: quantiles}))
    if max(repeats.values(), default=0) > 1 and len(curves) <= _MOST_NAMED_AT_ENDS:
        _name_the_ends(figure, curves)
    if level is not None:
        figure.add_vline(level, line={"color": MUTED, "width": 1}, layer="below")
    figure.update_layout(hovermode="x unified", showlegend=True)
    figure.update_xaxes(range=[0, 1.005], tickformat=".0%", hoverformat=".1~%")
    return with_table(figure, pd.concat(tables, ignore_index=True) if tables else pd.DataFrame())


def _name_the_ends(figure: go.Figure, curves: Sequence[Curve]) -> None:
    """Each curve's name at its right end, moved down where it would overlap the one above."""
    ends = [trace.y[-1] for trace in figure.data]
    step = (max(ends) - min(trace.y[0] for trace in figure.data)) / 15
    names = [shortened(curve.label, 18) for curve in curves]
    height = np.inf
    for end, name in sorted(zip(ends, names, strict=True), key=lambda pair: -pair[0]):
        height = min(end, height - step)
        figure.add_annotation(x=1, xref="paper", xanchor="left", y=height, text=plain(name), showarrow=False)
    figure.update_layout(margin_r=16 + 7 * max(map(len, names)))
