"""The price of robustness: what a sweep's decisions pay in mean cost for a lower worst case."""

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import with_table
from dashboard.charts.theme import line, marker, method_title, new_figure, with_unit
from engine import Result, Study, evaluate


def price_of_robustness(study: Study, sweeps: Mapping[str, Sequence[Result]], *, unit: str = "") -> go.Figure:
    """Mean cost against worst-case CVaR, a point for each distinct decision along each method's sweep.

    Worst cases at different radii cannot be compared, so every decision is priced at the study's own radius.
    Each point's customdata is [method, the smallest radius that chose it].
    """
    mean, worst = with_unit("Mean cost", unit), with_unit("Worst-case CVaR", unit)
    figure = new_figure(
        "The price of robustness",
        f"Each point is a decision from the sweep, priced at radius {study.radius:.4g} on the "
        f"{len(study.costs):,} sample rows (in-sample). Down is safer; left is cheaper on average.",
        x=mean,
        y=worst,
    )
    priced: dict[tuple[str, ...], float] = {}
    rows = []
    for method, results in sweeps.items():
        radii: dict[tuple[str, ...], list[Result]] = {}
        for result in sorted(results, key=lambda result: result.radius):
            radii.setdefault(result.chosen, []).append(result)
        priced |= {chosen: evaluate(study, chosen).worst_case_cvar for chosen in radii if chosen not in priced}
        points = [(same[0].radius, same[-1].radius, same[0].mean, priced[chosen]) for chosen, same in radii.items()]
        rows += [(method_title(method), *point) for point in points]
        spans = [f"ε {low:.3g}" + (f" to {high:.3g}" if high > low else "") for low, high, _, _ in points]
        figure.add_scatter(
            x=[point[2] for point in points],
            y=[point[3] for point in points],
            customdata=[[method, point[0]] for point in points],
            text=spans,
            textposition="top center",
            cliponaxis=False,
            name=method_title(method),
            mode="lines+markers+text" if len(sweeps) == 1 and len(points) <= 8 else "lines+markers",
            line=line(method, 1.5),
            marker=marker(method, 11),
            hovertemplate="Chosen at %{text}<br>Mean %{x:,.5~r}<br>Worst-case CVaR %{y:,.5~r}<extra></extra>",
        )
    table = pd.DataFrame(rows, columns=["Method", "From radius", "To radius", mean, worst])
    return with_table(figure.update_layout(showlegend=True), table)
