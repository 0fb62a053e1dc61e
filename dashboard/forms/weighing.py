"""The row weights and the scale, with what was entered for each kept while another is in use."""

from collections.abc import Mapping

from dashboard.forms.draft import Draft
from dashboard.forms.entries import NUMBERS
from dashboard.forms.supports import stand_in
from dashboard.forms.tables import number_table
from dashboard.session import Work
from dashboard.session.radii import tidy
from engine import InputError

SCALES = number_table(
    "scale",
    "How far each {noun} may {worsen} for one unit of distance. An element of scale 2 moves twice as far as one of 1.",
)
_FIRST_SHARE = 0.1  # A first radius is this share of a cost's usual size on bad days, or else of the slider.


def scale_kind(work: Work) -> str:
    """One of "absolute", "relative" and "given"."""
    return work.inputs.scale if isinstance(work.inputs.scale, str) else "given"


def weights_kind(work: Work) -> str:
    """One of "equal", "fading" and "file"."""
    weights = work.inputs.row_weights
    return "fading" if isinstance(weights, Mapping) else weights or "equal"


class WeighingDraft(Draft):
    """Each kind of scale keeps a radius of its own, since their units differ."""

    def __init__(self, work: Work) -> None:
        super().__init__(work, "weighing", {"scale": NUMBERS, "radii": NUMBERS, "half_life": float})
        self.entries = self.entries if self.is_about_these_elements else {}
        if isinstance(scale := work.inputs.scale, Mapping):
            self.entries = {"scale": dict(scale)} | self.entries
        if isinstance(weights := work.inputs.row_weights, Mapping):
            self.entries |= weights

    def apply(self) -> None:
        if scale_kind(self.work) == "given":
            try:
                scale, self.error = self.column("scale"), None
                stand_in(self.work).replace(scale=scale)
                self.work.change(scale=scale)
            except InputError as error:
                self.error = error

    def pick_scale(self, kind: str) -> None:
        work = self.work
        radii = (self.entries.get("radii") or {}) | {scale_kind(work): work.inputs.radius}
        ones = dict.fromkeys(self.elements, 1.0) if kind == "given" else None
        work.change(scale=ones or kind)
        self.enter(radii=radii, scale=self.entries.get("scale") or ones)
        work.change(radius=radii.get(kind) or self._first_radius(kind))

    def _first_radius(self, kind: str) -> float:
        try:
            return tidy(_FIRST_SHARE * (self.work.inputs.alpha if kind == "relative" else self.work.radii()[-1]))
        except InputError:
            return 0.0

    def pick_weights(self, kind: str) -> None:
        self.keep()
        half_life = self.entries.get("half_life") or max(1, round(len(self.work.data.table) / 4))
        self.work.change(row_weights={"equal": None, "fading": {"half_life": half_life}}.get(kind, kind))
