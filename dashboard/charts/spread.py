"""How much each element's cost varies, with a decision's elements picked out among the rest."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dashboard.charts.export import with_table
from dashboard.charts.marks import NO_MARKS, Marks
from dashboard.charts.theme import MUTED, colour, faded, name_axis, new_figure, plain
from dashboard.wording.goals import words_for
from dashboard.wording.text import count
from engine.analysis.scoring import quantile_curve

_LEVELS = {"Smallest": 0, "5%": 0.05, "25%": 0.25, "Median": 0.5, "75%": 0.75, "95%": 0.95, "Largest": 1}
_MOST_IN_OWN_ORDER = 48
_MOST_BOXES = 200
_MOST_POINTS = 2_000


def spread_table(
    elements: Sequence[str], values: ArrayLike, weights: ArrayLike | None = None, chosen: Collection[str] | None = None
) -> pd.DataFrame:
    """A row for each column of `values` (N, n), with its quantiles over the rows and whether it is chosen."""
    values, levels = np.asarray(values, dtype=float), list(_LEVELS.values())
    quantiles = np.quantile(values, levels, axis=0).T if weights is None else quantile_curve(values.T, levels, weights)
    table = pd.DataFrame(quantiles, columns=list(_LEVELS))
    table.insert(0, "Element", list(elements))
    if chosen is not None:
        table.insert(1, "Chosen", table["Element"].isin(list(chosen)).astype(int))
    return table


def element_spread(
    elements: Sequence[str],
    values: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    chosen: Collection[str] | None = None,
    marks: Marks = NO_MARKS,
    method: str = "exact",
    unit: str = "",
    goal: str = "cost",
) -> go.Figure:
    """The spread of each column of `values` (N, n): a box each, or bands where there are too many for boxes.

    Only quantiles go into the figure, so its size does not grow with the rows.
    """
    words, table = words_for(goal), spread_table(elements, values, weights, chosen)
    boxes = len(table) <= _MOST_BOXES
    parts = (
        "A box holds the middle half and its whiskers" if boxes else "The inner band holds the middle half, the outer"
    )
    rows = count(len(np.asarray(values)), "sample row" if weights is None else "weighted row")
    figure = new_figure(
        f"How much each element's {words.noun} varies" if chosen is None else "The chosen elements among the rest",
        f"Over {rows}. {parts} the middle 90%.",
        x="" if len(table) <= _MOST_IN_OWN_ORDER else f"{len(table):,} elements, ranked by median {words.noun}",
        y=words.axis(unit),
    )
    ranked = table if len(table) <= _MOST_IN_OWN_ORDER else table.sort_values("Median", kind="stable")
    ranked = ranked.assign(place=ranked["Element"].map(plain) if boxes else np.arange(1, len(table) + 1))
    if boxes:
        _add_boxes(figure, ranked, colour(method), "Largest" if words.sign > 0 else "Smallest")
    else:
        _add_bands(figure, ranked, colour(method))
    marks.draw(figure, lambda names: ranked.set_index("Element").loc[list(names), ["place", "Median"]].T.to_numpy())
    return with_table(figure.update_layout(showlegend=True), marks.added_to(table))


def _add_boxes(figure: go.Figure, table: pd.DataFrame, ink: str, worst: str) -> None:
    names = table["place"].tolist()
    groups = [("Spread", table, ink, 0.3)]
    if "Chosen" in table:
        picked = table["Chosen"] == 1
        groups = [("Chosen", table[picked], ink, 0.6), ("Not chosen", table[~picked], MUTED, 0.08)]
    for name, rows, shade, opacity in groups:
        figure.add_box(
            x=rows["place"].tolist(),
            lowerfence=rows["5%"].tolist(),
            q1=rows["25%"].tolist(),
            median=rows["Median"].tolist(),
            q3=rows["75%"].tolist(),
            upperfence=rows["95%"].tolist(),
            name=name,
            line={"color": shade, "width": 1.5 if len(table) <= 60 else 1},
            fillcolor=faded(shade, opacity),
            hoverinfo="skip",
        )
    _add_hover(figure, names, table, name="", mode="markers", marker={"opacity": 0}, showlegend=False)
    figure.add_scatter(
        x=names,
        y=table[worst].tolist(),
        name=f"{worst} (click to show)",
        mode="markers",
        marker={"color": MUTED, "symbol": "x", "size": 6},
        visible="legendonly",
        hoverinfo="skip",
    )
    figure.update_xaxes(**name_axis(table["Element"].tolist()), range=[-0.7, len(table) - 0.3])
    figure.update_layout(hovermode="x", legend_itemwidth=30)


def _add_bands(figure: go.Figure, table: pd.DataFrame, ink: str) -> None:
    shade = MUTED if "Chosen" in table else ink
    shown = _thinned(table)
    ranks = shown["place"].tolist()
    for name, low, high, opacity in [("Middle 90%", "5%", "95%", 0.2), ("Middle half", "25%", "75%", 0.45)]:
        figure.add_scatter(
            x=ranks + ranks[::-1],
            y=shown[high].tolist() + shown[low].tolist()[::-1],
            name=name,
            mode="none",
            fill="toself",
            fillcolor=faded(shade, opacity),
            hoverinfo="skip",
        )
    _add_hover(figure, ranks, shown, name="Median", mode="lines", line={"color": shade, "width": 2})
    if "Chosen" in table:
        picked = _thinned(table[table["Chosen"] == 1])
        _add_hover(figure, picked["place"].tolist(), picked, name="Chosen", mode="markers", marker={"color": ink})
    if len(shown) < len(table):
        figure.layout.title.subtitle.text += f" {len(shown):,} evenly spaced ranks are drawn; the CSV has them all."


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.iloc[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_POINTS)).round().astype(int)]


def _add_hover(figure: go.Figure, places: Sequence[object], rows: pd.DataFrame, **style: object) -> None:
    """The medians, each telling its element's figures when the pointer is on it."""
    lines = [f"{level}: %{{customdata[{column}]:,.4~r}}" for column, level in enumerate(_LEVELS)]
    figure.add_scatter(
        x=places,
        y=rows["Median"].tolist(),
        hovertext=[plain(name) for name in rows["Element"]],
        customdata=rows[list(_LEVELS)].to_numpy(),
        hovertemplate="<b>%{hovertext}</b><br>" + "<br>".join(reversed(lines)) + "<extra></extra>",
        **style,
    )
