"""An experiment's findings as a table of text, for the page and the command line."""

from collections.abc import Callable

import pandas as pd

from dashboard.wording.text import number, percent
from engine.analysis.experiments.findings import Findings, Summary

HINDSIGHT = (
    "A gain is by how much the mean quantile is better than the sample optimum's. The best radius is picked in "
    "hindsight, so its gain is more than you could count on."
)


def summary_table(findings: Findings, level: float, title: Callable[[str], str]) -> pd.DataFrame:
    """A row for each method, named by `title`."""
    summaries = [findings.summary(method, level) for method in findings.methods]
    return pd.DataFrame(
        {
            "Method": title(summary.method),
            "Sample optimum": number(summary.baseline),
            "Best radius": number(summary.best_radius),
            "Gain there": _gain(summary, summary.best_gain),
            "Samples there": f"{summary.better} better, {summary.worse} worse, of {summary.samples}",
            "Gain over all radii": _gain(summary, summary.average_gain),
            "Gain at the largest": _gain(summary, summary.last_gain),
        }
        for summary in summaries
    )


def _gain(summary: Summary, gain: float) -> str:
    share = summary.share(gain)
    return number(gain, digits=3) + ("" if share is None else f" ({percent(share, 2)})")
