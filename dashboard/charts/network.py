"""A route or a tree drawn on its network. There is no map behind it, so nothing is fetched."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import with_table
from dashboard.charts.layout import Floats, automatic_layout
from dashboard.charts.theme import MUTED, colour, faded, new_figure, plain, segments, shortened, with_unit
from engine.names import find_names, listing

Coordinates = Mapping[str, tuple[float, float]]

_MOST_LABELS = 30
_MOST_HOVERS = 2_000


def network(
    title: str,
    links: Mapping[str, tuple[str, str]],
    means: Sequence[float],
    chosen: Collection[str],
    *,
    ends: tuple[str, str] | None = None,
    coordinates: Coordinates | None = None,
    method: str = "exact",
    unit: str = "",
) -> go.Figure:
    """All `links` (element: its two nodes) with the chosen ones picked out, and a route's `ends` marked.

    `means` are the links' mean costs, in their order.
    """
    nodes = list(dict.fromkeys(node for pair in links.values() for node in pair))
    number = {node: position for position, node in enumerate(nodes)}
    pairs = np.array([[number[tail], number[head]] for tail, head in links.values()])
    places, placed_by = _places(nodes, pairs, coordinates)
    picked = np.isin(list(links), list(chosen))
    ink, crowded = colour(method), len(nodes) > 400

    counted = f"Chosen: {picked.sum():,} of {len(links):,} links." if chosen else f"{len(nodes):,} nodes."
    figure = new_figure(title, f"{counted} {placed_by}", height=440)
    for name, among, pen in [
        ("Not chosen", ~picked, {"color": faded(MUTED, 0.55), "width": 0.6 if crowded else 1.2}),
        ("Chosen", picked, {"color": ink, "width": 2.5 if crowded else 4}),
    ]:
        figure.add_scatter(**segments(places[pairs[among]]), name=name, mode="lines", line=pen, hoverinfo="skip")

    mean = with_unit("Mean cost", unit)
    told = picked | (len(links) <= _MOST_HOVERS)
    # Not the midpoint, which a link shares with its reverse.
    spots = 0.6 * places[pairs[told, 0]] + 0.4 * places[pairs[told, 1]]
    texts = [f"{plain(name)}<br>{plain(mean)}: {cost:,.4g}" for name, cost in zip(links, means, strict=True)]
    _add_dots(figure, spots, np.array(texts)[told].tolist(), marker={"opacity": 0, "color": MUTED})

    visited = np.isin(np.arange(len(nodes)), pairs[picked])
    names = np.array([plain(node) for node in nodes])
    short = np.array([plain(shortened(node, 18)) for node in nodes])
    for among, dot in [(~visited, {"color": MUTED, "size": 5}), (visited, {"color": ink, "size": 9})]:
        if not crowded:
            labelled = len(nodes) <= _MOST_LABELS or (among is visited and visited.sum() <= _MOST_LABELS)
            labels = np.where(np.isin(nodes, ends or ()), "", short)[among].tolist() if labelled else None
            _add_dots(figure, places[among], names[among].tolist(), marker=dot, text=labels)
    for role, symbol, node in zip(("Start", "End"), ("circle", "square"), ends or (), strict=False):
        at = [number[node]]
        dot = {"color": ink, "size": 16, "symbol": symbol, "line": {"color": "white", "width": 2}}
        _add_dots(figure, places[at], names[at].tolist(), marker=dot, text=[f"<b>{role}: {short[at[0]]}</b>"])

    figure.update_layout(showlegend=bool(chosen))
    figure.update_xaxes(visible=False)
    figure.update_yaxes(visible=False, scaleanchor="x")
    table = pd.DataFrame({"Element": list(links), "Chosen": picked.astype(int), mean: means})
    for side, end in zip(("From", "To"), pairs.T, strict=True):
        table[side] = np.array(nodes)[end]
        table[[f"{side} x", f"{side} y"]] = places[end]
    return with_table(figure, table)


def _places(nodes: list[str], pairs: np.ndarray, coordinates: Coordinates | None) -> tuple[Floats, str]:
    """Each node's (x, y), and a sentence on where they come from."""
    reason = "The layout is automatic, so distances are not to scale."
    if coordinates:
        found = find_names(nodes, list(coordinates))
        missing = [node for node, position in zip(nodes, found, strict=True) if position is None]
        if not missing:
            return np.array(list(coordinates.values()), dtype=float)[np.array(found)], "Nodes are at their coordinates."
        reason = f"The layout is automatic, because the coordinates lack {listing(missing, 3)}."
    return automatic_layout(len(nodes), tuple(map(tuple, pairs.tolist()))), reason


def _add_dots(
    figure: go.Figure, places: Floats, hovers: list[str], marker: Mapping[str, object], text: list[str] | None = None
) -> None:
    figure.add_scatter(
        x=places[:, 0],
        y=places[:, 1],
        mode="markers+text" if text else "markers",
        marker=marker,
        text=text,
        textposition="top right",
        textfont={"size": 13, "shadow": "auto"},
        hovertext=hovers,
        hoverinfo="text",
        showlegend=False,
        cliponaxis=False,
    )
