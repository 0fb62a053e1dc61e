"""An assignment as a matrix: a row an agent, a column a task."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import with_table
from dashboard.charts.theme import MUTED, faded, marker, name_axis, new_figure, plain, with_unit


def assignment_matrix(
    pairs: Mapping[str, tuple[str, str]],
    means: Sequence[float],
    chosen: Collection[str],
    *,
    method: str = "exact",
    unit: str = "",
) -> go.Figure:
    """Each allowed pair (element: agent, task) shaded by its mean cost, with the chosen pairs marked."""
    mean = with_unit("Mean cost", unit)
    table = pd.DataFrame(list(pairs.values()), columns=["Agent", "Task"])
    table.insert(0, "Element", list(pairs))
    table["Chosen"] = table["Element"].isin(list(chosen)).astype(int)
    table[mean] = means
    agents, tasks = list(table["Agent"].unique()), list(table["Task"].unique())
    height = min(720, max(320, 150 + 32 * len(agents)))
    figure = new_figure(
        "Who does what",
        "A marker is a chosen pair. Stronger shading is a higher mean cost; a blank pair is not allowed.",
        x="Task",
        y="Agent",
        height=height,
    )
    # Where two elements join the same pair, the cell shows the chosen one, or else the cheaper.
    cells = table.sort_values(["Chosen", mean], ascending=[False, True]).drop_duplicates(["Agent", "Task"])
    side = max(len(agents), len(tasks))
    figure.add_heatmap(
        x=cells["Task"].map(plain).tolist(),
        y=cells["Agent"].map(plain).tolist(),
        z=cells[mean].tolist(),
        colorscale=[[0, faded(MUTED, 0.1)], [1, faded(MUTED, 0.75)]],
        colorbar={"title": {"text": plain(mean), "side": "right"}, "thickness": 12, "outlinewidth": 0},
        xgap=2 if side <= 40 else 0,
        ygap=2 if side <= 40 else 0,
        hoverongaps=False,
        hovertemplate="%{y} does %{x}<br>Mean cost %{z:,.4~r}<extra></extra>",
    )
    picked = cells[cells["Chosen"] == 1]
    figure.add_scatter(
        x=picked["Task"].map(plain).tolist(),
        y=picked["Agent"].map(plain).tolist(),
        mode="markers",
        marker=marker(method, max(4, min(18, 0.7 * (height - 120) / side))),
        hoverinfo="skip",
        showlegend=False,
    )
    figure.update_xaxes(**name_axis(tasks), showgrid=False)
    figure.update_yaxes(**name_axis(agents), showgrid=False, autorange="reversed")
    return with_table(figure, table)
