"""Plain functions from results to Plotly figures. Nothing here imports Streamlit, so a notebook gets the same.

The names below are public; the modules behind them may change.
"""

from dashboard.charts.plots import plot_decision, plot_quantiles, plot_sweep, plot_worst_case

__all__ = ["plot_decision", "plot_quantiles", "plot_sweep", "plot_worst_case"]
