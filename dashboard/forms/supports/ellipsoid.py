"""The form for costs that move together."""

from typing import Any

from dashboard.forms.draft import Draft
from dashboard.forms.entries import Entries
from dashboard.forms.supports.form import MARGIN, support_form
from dashboard.forms.tables import ElementTable, WideTable, by_position
from dashboard.widgets.editor import Rows
from engine import Ellipsoid
from engine.tables import Report, read_bounds, read_shape


class ShapeTable(WideTable):
    def height(self, draft: Draft) -> int:
        return len(draft.elements)

    def rows(self, draft: Draft) -> Rows:
        center, shape, names = draft.shown("center") or {}, draft.shown("shape") or {}, by_position(draft)
        return [
            {"element": element, "center": center.get(element)}
            | {key: shape.get(element, {}).get(name) for key, name in names.items()}
            for element in draft.elements
        ]

    def take(self, draft: Draft, rows: Rows) -> None:
        names = by_position(draft)
        shape = {row["element"]: {name: row[key] or 0.0 for key, name in names.items()} for row in rows}
        draft.enter(center={row["element"]: row["center"] for row in rows}, shape=shape)


def _read_shape(*args: Any, **kwargs: Any) -> tuple[Entries, Report]:
    entries, report = read_shape(*args, **kwargs)
    if "center" not in entries:
        report.assumptions.append("The file has no column 'center', so the center stays where it was.")
    return entries, report


SHAPE = ShapeTable(
    "shape",
    "The {nouns} ξ with (ξ − center)ᵀ shape⁻¹ (ξ − center) ≤ 1. The shape is symmetric, like a covariance matrix, so "
    "change both cells of a pair.",
    {"element": str, "center": float},
    _read_shape,
)

FORM = support_form(
    Ellipsoid(margin=MARGIN),
    "{nouns} move together (ellipsoid)",
    "{nouns} vary together as they did in your samples. The ellipsoid just holds every sample at margin 0, "
    "and the margin lengthens its axes.",
    SHAPE,
    ElementTable("bounds", "The lowest that each cost can be.", {"lower": float}, read_bounds, goals=["cost"]),
    ElementTable("bounds", "The highest that each profit can be.", {"upper": float}, read_bounds, goals=["profit"]),
)
