"""A decision's worst case: its costs beside the samples', and the elements that carry the damage."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.export import is_flat, with_table, with_words
from dashboard.charts.theme import MUTED, WARM, faded, name_axis, new_figure, plain
from dashboard.wording.goals import with_unit, words_for
from dashboard.wording.text import count, number
from engine.analysis.explanation import Explanation

_MOST_BARS = 20


def cost_distributions(explanation: Explanation, *, unit: str = "") -> go.Figure:
    """The decision's total in the samples and in the worst case, on the same bins, with each one's CVaR."""
    atoms, samples, result = explanation.atoms, explanation.sample_costs, explanation.result
    words = words_for(result.goal)
    cost = words.axis(unit, "Total")
    figure = new_figure(
        f"The decision's {words.noun} in the samples and in the worst case",
        f"In-sample, on the {len(samples):,} rows. The upright lines mark the average of each one's bad cases (CVaR).",
        x=cost,
        y="Share of cases",
    )
    bins = int(np.clip(3 * np.sqrt(len(samples)), 10, 50))
    edges = np.histogram_bin_edges(np.concatenate([samples, atoms["after"]]), bins)
    shares = {
        "Samples": np.histogram(samples, edges, weights=explanation.sample_masses)[0],
        "Worst case": np.histogram(atoms["after"], edges, weights=atoms["probability"])[0],
    }
    sides = ("right", "left")[:: words.sign]
    looks = [(MUTED, "", result.empirical_cvar, sides[0]), (WARM, "/", result.worst_case_cvar, sides[1])]
    for (name, share), (colour, hatch, cvar, anchor) in zip(shares.items(), looks, strict=True):
        figure.add_bar(
            x=((edges[:-1] + edges[1:]) / 2).tolist(),
            y=share.tolist(),
            width=float(edges[1] - edges[0]),
            name=name,
            marker={
                "color": faded(colour, 0.1 if hatch else 0.5),
                "line": {"color": colour, "width": 1},
                "pattern": {"shape": hatch, "fgcolor": colour, "fillmode": "overlay", "size": 7, "solidity": 0.2},
            },
            hovertemplate="About %{x:,.4~r}: %{y:.1%}<extra>%{fullData.name}</extra>",
        )
        label = number(cvar)
        figure.add_vline(cvar, line={"color": colour, "width": 2, "dash": "solid" if hatch else "dash"})
        figure.add_annotation(x=cvar, y=1, yref="paper", yanchor="top", xanchor=anchor, text=label, showarrow=False)
    figure.update_layout(barmode="overlay", yaxis_tickformat=".0%")
    return with_table(figure, pd.DataFrame({f"{cost} from": edges[:-1], f"{cost} to": edges[1:], **shares}))


def damage_chart(explanation: Explanation, *, unit: str = "") -> go.Figure:
    """How much each chosen element adds to the change in CVaR. A fall in profit is drawn as its size."""
    words = words_for(explanation.result.goal)
    damage = explanation.damage.assign(rise=words.sign * explanation.damage["rise"] + 0.0)
    shown = damage.head(_MOST_BARS)
    which = f"The {len(shown)} largest of {len(damage):,}. " if len(shown) < len(damage) else ""
    rise = with_unit(words.worsen.capitalize(), unit)
    figure = new_figure(
        "Which elements carry the damage",
        f"{which}How much {words.worse_amount} each one {words.verbs} on bad days in the worst case than in the "
        f"samples. The {words.worsen}s add up to the {words.worsen} in CVaR.",
        x=rise,
        height=max(400, 110 + 22 * len(shown)),
    )
    figure.add_bar(
        x=shown["rise"].tolist(),
        y=[plain(name) for name in shown.index],
        customdata=shown[["samples", "worst"]].to_numpy().tolist(),
        orientation="h",
        marker_color=WARM,
        hovertemplate="%{y}: from %{customdata[0]:,.4~r} to %{customdata[1]:,.4~r}<extra></extra>",
    )
    figure.update_yaxes(**name_axis(list(shown.index)), autorange="reversed", showgrid=False, dtick=1)
    figure.update_xaxes(showgrid=True)
    if is_flat(damage["rise"]):
        which = "The one element" if len(damage) == 1 else f"Each of the {count(len(damage), 'element')}"
        amount = f"{number(damage['rise'].iloc[0], unit)} {words.worse_amount}"
        with_words(figure, f"{which} {words.verbs} {amount} on bad days in the worst case than in the samples.")
    names = {"samples": with_unit("In the samples", unit), "worst": with_unit("In the worst case", unit), "rise": rise}
    return with_table(figure, damage.rename(columns=names).reset_index(names="Element"))
