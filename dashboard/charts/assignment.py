"""An assignment as a matrix: a row for each crew (agent), a column for each job (task)."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dashboard.charts.export import with_table
from dashboard.charts.marks import NO_MARKS, Marks
from dashboard.charts.theme import MUTED, colour, faded, name_axis, new_figure, plain
from dashboard.wording.goals import words_for
from dashboard.wording.text import number

_MOST_WITH_FIGURES = 12


def assignment_matrix(
    pairs: Mapping[str, tuple[str, str]],
    means: ArrayLike,
    chosen: Collection[str],
    *,
    marks: Marks = NO_MARKS,
    method: str = "exact",
    unit: str = "",
    goal: str = "cost",
) -> go.Figure:
    """Each allowed pair (element: agent, task) shaded by its mean cost, with the chosen pairs marked."""
    words = words_for(goal)
    mean = words.axis(unit, "Mean")
    table = pd.DataFrame(list(pairs.values()), columns=["Agent", "Task"])
    table.insert(0, "Element", list(pairs))
    table["Chosen"] = table["Element"].isin(list(chosen)).astype(int)
    table[mean] = np.asarray(means, float)
    agents, tasks = list(table["Agent"].unique()), list(table["Task"].unique())
    height = min(720, max(320, 150 + 32 * len(agents)))
    figure = new_figure(
        "Who does what",
        f"Coloured pairs are chosen. Stronger grey is a higher mean {words.noun}; a blank pair is not allowed.",
        x="Job",
        y="Crew",
        height=height,
    )
    # Where two elements join the same pair, the cell shows the chosen one, or else the better.
    cells = table.sort_values(["Chosen", mean], ascending=[False, words.sign > 0]).drop_duplicates(["Agent", "Task"])
    side = max(len(agents), len(tasks))
    gap = 2 if side <= 40 else 0
    grid = {"x": cells["Task"].map(plain).tolist(), "y": cells["Agent"].map(plain).tolist()}
    figure.add_heatmap(
        **grid,
        z=cells[mean].tolist(),
        colorscale=[[0, faded(MUTED, 0.08)], [1, faded(MUTED, 0.55)]],
        colorbar={"title": {"text": plain(mean), "side": "right"}, "thickness": 12, "outlinewidth": 0},
        hoverongaps=False,
        hovertemplate=f"%{{y}} does %{{x}}<br>Mean {words.noun} %{{z:,.4~r}}<extra></extra>",
    )
    figure.add_heatmap(
        **grid,
        z=[1 if picked else None for picked in cells["Chosen"]],
        colorscale=[[0, colour(method)], [1, colour(method)]],
        showscale=False,
        hoverinfo="skip",
    )
    figure.update_traces(xgap=gap, ygap=gap)
    if side <= _MOST_WITH_FIGURES:
        texts = [
            f'<b><span style="color:white">✓ {number(cost, digits=3)}</span></b>' if picked else number(cost, digits=3)
            for cost, picked in zip(cells[mean], cells["Chosen"], strict=True)
        ]
        figure.add_scatter(**grid, mode="text", text=texts, hoverinfo="skip", showlegend=False)
    across = [-0.5, len(tasks) - 0.5]
    figure.update_xaxes(**name_axis(tasks), showgrid=False, showline=False, range=across)
    figure.update_yaxes(**name_axis(agents), showgrid=False, range=[len(agents) - 0.5, -0.5])

    def place(names: Sequence[str]) -> tuple[list[float], list[str]]:
        """At the left of the cell, clear of its figure. That takes a second axis, of numbers."""
        figure.update_layout(xaxis2={"overlaying": "x", "range": across, "visible": False})
        return [tasks.index(pairs[name][1]) - 0.35 for name in names], [plain(pairs[name][0]) for name in names]

    marks.draw(figure, place, xaxis="x2")
    return with_table(figure, marks.added_to(table))
