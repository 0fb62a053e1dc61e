"""The form for a limit on each cost."""

from dashboard.forms.supports.form import MARGIN, support_form
from dashboard.forms.tables import ElementTable
from engine import Box
from engine.tables import read_bounds

BOUNDS = ElementTable(
    "bounds", "The lowest and the highest that each {noun} can be.", {"lower": float, "upper": float}, read_bounds
)

FORM = support_form(
    Box(margin=MARGIN),
    "A {limit} on each {noun} (box)",
    "Each {limit} lies {worse_side} the element's {worst} sample, by the margin times its range. "
    "All {nouns} may be at their {limit}s at once.",
    BOUNDS,
)
