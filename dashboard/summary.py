"""The former name of `dashboard.wording.summary`."""

from dashboard.wording.summary import (
    against_the_simpler,
    bounds_in_words,
    figures,
    gap_in_percent,
    own_figures,
    settings_in_words,
    what_is_proven,
)

__all__ = [
    "against_the_simpler",
    "bounds_in_words",
    "figures",
    "gap_in_percent",
    "own_figures",
    "settings_in_words",
    "what_is_proven",
]
