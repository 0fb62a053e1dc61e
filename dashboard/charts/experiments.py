"""The paper's charts of an experiment: single samples, and the mean of all."""

import numpy as np
import plotly.graph_objects as go

from dashboard.charts.quantiles import quantile_against_radius
from dashboard.charts.theme import plain
from dashboard.wording.goals import words_for
from engine.analysis.experiments.findings import BASELINE, Findings


def mean_chart(findings: Findings, *, level: float = 0.9, unit: str = "", scaled: bool = False) -> go.Figure:
    """Each method's quantile against the radius, averaged over the finished samples."""
    done, planned = len(findings.finished), findings.repeats
    which = f"{done}" if done == planned else f"the {done} finished of {planned}"
    title = f"Mean of {which} sample{'' if planned == 1 else 's'}"
    return _chart(findings, slice(None), title, level, unit, scaled)


def sample_chart(
    findings: Findings, repeat: int, *, level: float = 0.9, unit: str = "", scaled: bool = False
) -> go.Figure:
    """The same for one finished sample, counted from 0. All samples are drawn to one scale."""
    row = findings.finished.index(repeat)
    figure = _chart(findings, slice(row, row + 1), f"Sample {repeat + 1}", level, unit, scaled)
    every = np.array([findings.quantiles(name, level) for name in (BASELINE, *findings.methods)])
    margin = 0.05 * float(np.ptp(every)) or 1.0
    return figure.update_layout(height=340, yaxis_range=[float(every.min()) - margin, float(every.max()) + margin])


def _chart(findings: Findings, rows: slice, title: str, level: float, unit: str, scaled: bool) -> go.Figure:
    figure = quantile_against_radius(
        {name: (findings.radii, findings.quantiles(name, level)[rows].mean(axis=0)) for name in findings.methods},
        level=level,
        sample_optimum=float(findings.quantiles(BASELINE, level)[rows, 0].mean()),
        scored_on=f"Out of sample: scored on {findings.scored_on}",
        unit=unit,
        goal=findings.goal,
        scaled=scaled,
    )
    if len(findings.radii) > 1:
        figure.update_traces(mode="lines")
    return figure.update_layout(title_text=plain(f"{title}: {words_for(findings.goal).quantile(level)}"))
