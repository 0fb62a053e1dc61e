"""The form for costs with no limit."""

from dashboard.forms.supports.form import support_form
from engine import Unrestricted

FORM = support_form(
    Unrestricted(),
    "No limit (unrestricted)",
    "Any {noun} can {worsen} without limit, so only the radius holds the worst case back.",
)
