"""A look inside a method: row generation's bounds by round, and the weights that make CVaR an OWA."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import is_flat, with_table, with_words
from dashboard.charts.theme import colour, faded, line, marker, new_figure
from dashboard.wording.goals import with_unit, words_for
from dashboard.wording.text import count, number
from engine import Result


def convergence(result: Result, *, unit: str = "") -> go.Figure:
    """The lower and upper bound after each round of row generation."""
    rounds = result.details["rounds"]
    numbers = list(range(1, len(rounds) + 1))
    figure = new_figure(
        "Row generation's bounds, round by round",
        "The best worst-case CVaR over equal atoms lies between the two lines.",
        x="Round",
        y=with_unit(f"Worst-case CVaR{words_for(result.goal).of}", unit),
        height=340,
    )
    for side, symbol, fill in [("upper", "triangle-down", None), ("lower", "triangle-up-open", "tonexty")]:
        figure.add_scatter(
            x=numbers,
            y=[bounds[side] for bounds in rounds],
            name=f"{side.capitalize()} bound",
            mode="lines+markers",
            line=line(result.method, 2),
            marker={**marker(result.method, 10), "symbol": symbol},
            fill=fill,
            fillcolor=faded(colour(result.method), 0.12),
            hovertemplate="%{y:,.6~r}",
        )
    figure.update_xaxes(dtick=max(1, len(rounds) // 10))
    if len(rounds) == 1:
        lower, upper = (number(rounds[0][side], unit, 5) for side in ("lower", "upper"))
        with_words(figure, f"It took one round, with the bounds {lower} and {upper}.")
    return figure.update_layout(hovermode="x unified", legend_traceorder="normal")


def owa_weights(result: Result) -> go.Figure:
    """The weight that CVaR gives to each row, once the rows are ranked from the worst on."""
    weights = np.asarray(result.details["owa_weights"], dtype=float)
    ranks, words = np.arange(1, len(weights) + 1), words_for(result.goal)
    tail = f"The tail holds {count(int((weights > 0).sum()), 'row')}. Every better row has weight 0."
    figure = new_figure(
        "CVaR as an ordered weighted average (OWA)",
        tail,
        x=f"Rank of the row's {words.noun} (1 is the {words.worst})",
        y="Weight",
        height=300,
    )
    ink = colour(result.method)
    hover = "Rank %{x}<br>Weight %{y:.4~g}<extra></extra>"
    if len(weights) <= 200:
        figure.add_bar(x=ranks.tolist(), y=weights.tolist(), marker_color=ink, hovertemplate=hover)
    else:
        steps = np.flatnonzero(np.diff(weights))
        corners = np.unique([0, *steps, *(steps + 1), len(weights) - 1])
        figure.add_scatter(
            x=ranks[corners].tolist(),
            y=weights[corners].tolist(),
            mode="lines",
            line={"color": ink, "shape": "hvh"},
            fill="tozeroy",
            hovertemplate=hover,
        )
    figure.update_xaxes(range=[0.4, len(weights) + 0.6], dtick=1 if len(weights) <= 12 else None)
    if is_flat(weights):
        with_words(figure, f"{tail} Each row of the tail has the weight {number(weights[0])}.")
    return with_table(figure, pd.DataFrame({"Rank": ranks, "Weight": weights}))
