"""How much each element's cost varies, with a decision's elements picked out among the rest."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dashboard.charts.export import with_table
from dashboard.charts.theme import MUTED, colour, faded, name_axis, new_figure, plain, with_unit

_LEVELS = {"Smallest": 0, "5%": 0.05, "25%": 0.25, "Median": 0.5, "75%": 0.75, "95%": 0.95, "Largest": 1}
_MOST_IN_OWN_ORDER = 48
_MOST_BOXES = 200
_MOST_POINTS = 2_000


def element_spread(
    elements: Sequence[str],
    costs: ArrayLike,
    *,
    unit: str = "",
    chosen: Collection[str] | None = None,
    method: str = "exact",
) -> go.Figure:
    """The spread of each column of `costs` (N, n): a box each, or bands where there are too many for boxes.

    Only quantiles go into the figure, so its size does not grow with the rows.
    """
    costs = np.asarray(costs, dtype=float)
    table = pd.DataFrame(np.quantile(costs, list(_LEVELS.values()), axis=0).T, columns=list(_LEVELS))
    table.insert(0, "Element", list(elements))
    title = "How much each element's cost varies"
    if chosen is not None:
        table.insert(1, "Chosen", table["Element"].isin(list(chosen)).astype(int))
        title = "The chosen elements among the rest"
    boxes = len(table) <= _MOST_BOXES
    parts = (
        "A box holds the middle half and its whiskers" if boxes else "The inner band holds the middle half, the outer"
    )
    figure = new_figure(
        title,
        f"Over {len(costs):,} sample rows. {parts} the middle 90%.",
        x="" if len(table) <= _MOST_IN_OWN_ORDER else f"{len(table):,} elements, ranked by median cost",
        y=with_unit("Cost", unit),
    )
    (_add_boxes if boxes else _add_bands)(figure, table, colour(method))
    return with_table(figure.update_layout(showlegend=True), table)


def _add_boxes(figure: go.Figure, table: pd.DataFrame, ink: str) -> None:
    if len(table) > _MOST_IN_OWN_ORDER:
        table = table.sort_values("Median", kind="stable")
    names = [plain(name) for name in table["Element"]]
    table = table.assign(place=names)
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
        y=table["Largest"].tolist(),
        name="Largest (click to show)",
        mode="markers",
        marker={"color": MUTED, "symbol": "x", "size": 6},
        visible="legendonly",
        hoverinfo="skip",
    )
    figure.update_xaxes(**name_axis(table["Element"].tolist()), range=[-0.7, len(table) - 0.3])
    figure.update_layout(hovermode="x", legend_itemwidth=30)


def _add_bands(figure: go.Figure, table: pd.DataFrame, ink: str) -> None:
    ranked = table.sort_values("Median", kind="stable").assign(rank=np.arange(1, len(table) + 1))
    shade = MUTED if "Chosen" in table else ink
    shown = _thinned(ranked)
    ranks = shown["rank"].tolist()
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
        picked = _thinned(ranked[ranked["Chosen"] == 1])
        _add_hover(figure, picked["rank"].tolist(), picked, name="Chosen", mode="markers", marker={"color": ink})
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
