"""A support seen through two of its elements, with the samples and where the distortion moves them."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import with_table
from dashboard.charts.theme import ACCENT, MUTED, WARM, faded, marker, new_figure, plain, segments, shortened
from dashboard.wording.goals import with_unit, words_for
from dashboard.wording.text import percent
from engine import Study
from engine.methods.distorted import Distortion

_MOST_POINTS = 1_500
_MOST_PATHS = 40


def support_picture(
    study: Study, first: int, second: int, distortion: Distortion | None = None, *, unit: str = ""
) -> go.Figure:
    """The support's projection on two elements, given by position, with the samples inside it."""
    pair, words = [first, second], words_for(study.goal)
    across, up = (study.elements[position] for position in pair)
    samples = study.values[:, pair]
    shown = np.linspace(0, len(samples) - 1, min(len(samples), _MOST_POINTS)).round().astype(int)
    outline = study.outline(first, second)

    notes = [
        f"{len(samples):,} samples" + (f", of which {len(shown):,} are drawn." if len(shown) < len(samples) else ".")
    ]
    view = None if outline is None else _view(study.sign * samples, study.sign * outline)
    if outline is None or view is None:
        notes.append(f"This support has no edge: {words.nouns} may go anywhere.")
    elif (view[0] > (study.sign * outline).min(axis=0)).any():
        notes.append(f"The support goes on towards {words.better} {words.nouns} than are shown.")
    if distortion is not None and np.isfinite(distortion.c):
        notes.append(f"At radius {study.radius:.4g} each moves {percent(1 / distortion.c)} of the way to the anchor.")
    elif distortion is not None:
        notes.append("At radius 0 the distorted samples are the samples.")
    figure = new_figure(
        f"Where {words.nouns} may go, seen through two elements",
        " ".join(notes),
        x=with_unit(f"{words.axis()} of {shortened(across, 40)}", unit),
        y=with_unit(f"{words.axis()} of {shortened(up, 40)}", unit),
        height=420,
    )
    parts = {"Sample": samples}
    size = 7 if len(shown) <= 200 else 4
    if outline is not None:
        parts["Support"] = outline
        edge = {"color": ACCENT, "width": 2}
        closed = np.vstack([outline, outline[:1]])
        _add(figure, "Support Ξ", closed, mode="lines", line=edge, fill="toself", fillcolor=faded(ACCENT, 0.08))
    _add(figure, "Samples", samples[shown], marker={"color": MUTED, "size": size})
    if distortion is not None:
        moved, anchor = study.sign * distortion.points[:, pair], study.sign * distortion.anchor[pair][None]
        parts |= {"Distorted sample": moved, "Anchor": anchor}
        if len(samples) <= _MOST_PATHS:
            paths = segments(np.stack(np.broadcast_arrays(samples, anchor), axis=1))
            pen = {"color": faded(MUTED, 0.35), "width": 1}
            figure.add_scatter(**paths, mode="lines", line=pen, hoverinfo="skip", showlegend=False)
        _add(figure, "Distorted samples", moved[shown], marker={**marker("distorted", size), "opacity": 0.8})
        _add(
            figure,
            "Anchor",
            anchor,
            marker={"color": WARM, "symbol": "star", "size": 18, "line": {"color": "white", "width": 1}},
            cliponaxis=False,
        )
    figure.update_traces(
        hovertemplate=f"{plain(across)}: %{{x:,.4~r}}<br>{plain(up)}: %{{y:,.4~r}}<extra>%{{fullData.name}}</extra>",
        selector={"mode": "markers"},
    )
    if view is not None:
        view = np.sort(study.sign * view, axis=0)
        figure.update_layout(xaxis_range=view[:, 0].tolist(), yaxis_range=view[:, 1].tolist())
    rows = [(part, *point) for part, points in parts.items() for point in points.tolist()]
    table = pd.DataFrame(rows, columns=["Part", across, up])
    return with_table(figure.update_layout(showlegend=True, legend={"traceorder": "normal", "itemwidth": 30}), table)


def _view(samples: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """The picture's corners, in costs. A support often reaches down to 0, far from anything of interest."""
    least, high = samples.min(axis=0), outline.max(axis=0)
    low, used = outline.min(axis=0), high - least
    low = np.where(least - low > used, least - 0.2 * used, low)
    room = 0.06 * np.where(high > low, high - low, np.maximum(abs(high), 1))
    return np.array([low - room, high + room])


def _add(figure: go.Figure, name: str, points: np.ndarray, mode: str = "markers", **style: object) -> None:
    figure.add_scatter(x=points[:, 0].tolist(), y=points[:, 1].tolist(), name=name, mode=mode, **style)
