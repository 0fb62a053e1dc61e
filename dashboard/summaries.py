"""The former name of `dashboard.wording.experiments`."""

from dashboard.wording.experiments import HINDSIGHT, summary_table

__all__ = ["HINDSIGHT", "summary_table"]
