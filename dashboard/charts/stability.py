"""Over which radii each element is chosen."""

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import with_table, with_words
from dashboard.charts.theme import ACCENT, MUTED, name_axis, new_figure, plain
from dashboard.wording.goals import with_unit
from dashboard.wording.text import number

_MOST_ROWS = 40


def stability_chart(decisions: Mapping[float, Sequence[str]], *, unit: str = "") -> go.Figure:
    """A row for each element that is ever chosen, with a mark at each radius where it is."""
    radii = sorted(decisions)
    chosen_at: dict[str, list[float]] = {}
    for radius in radii:
        for name in decisions[radius]:
            chosen_at.setdefault(name, []).append(radius)
    always = [name for name, where in chosen_at.items() if len(where) == len(radii)]
    changing = sorted(chosen_at.keys() - set(always), key=lambda name: (chosen_at[name][0], chosen_at[name][-1], name))
    shown = [*changing, *always][:_MOST_ROWS]
    left_out = len(chosen_at) - len(shown)
    across = with_unit("Radius ε", unit)
    figure = new_figure(
        "The radii at which each element is chosen",
        f"At {len(radii)} radii, closer together on the left. Chosen at all of them: {len(always):,}. "
        f"Chosen at some: {len(changing):,}." + (f" The CSV has {left_out:,} more rows." if left_out else ""),
        x=across,
        height=150 + 20 * len(shown),
    )
    labels = {radius: f"{radius:g}" for radius in radii}
    for title, names, colour, symbol in [("Some radii", changing, ACCENT, "square"), ("All", always, MUTED, "circle")]:
        marks = [
            (labels[radius], plain(name)) for name in names[:_MOST_ROWS] if name in shown for radius in chosen_at[name]
        ]
        figure.add_scatter(
            x=[label for label, _ in marks],
            y=[name for _, name in marks],
            name=title,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 11},
            hovertemplate="%{y} at radius %{x}<extra></extra>",
        )
    figure.update_xaxes(type="category", categoryorder="array", categoryarray=list(labels.values()), nticks=10)
    figure.update_yaxes(**name_axis(shown), range=[len(shown) - 0.4, -0.6], dtick=1)
    figure.update_layout(showlegend=False)
    if not changing:
        with_words(figure, f"Nothing changes: every radius from 0 to {number(radii[-1])} gives the same decision.")

    def table() -> pd.DataFrame:
        rows = [(name, radius, int(radius in chosen_at[name])) for name in [*changing, *always] for radius in radii]
        return pd.DataFrame(rows, columns=["Element", across, "Chosen"])

    return with_table(figure, table)
