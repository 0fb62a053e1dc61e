"""A form for each kind of support, and the draft of one."""

from contextlib import suppress
from typing import Any

from dashboard.forms.draft import Draft, Form
from dashboard.forms.entries import Entries, merged
from dashboard.forms.supports import box, ellipsoid, polytope, unrestricted
from dashboard.forms.supports.form import with_margin
from dashboard.session import Work
from dashboard.widgets import state
from engine import InputError, Selection, Study
from engine.supports import Support, support_from_dict

FORMS: dict[str, Form] = {form.kind: form for form in (unrestricted.FORM, box.FORM, polytope.FORM, ellipsoid.FORM)}


class SupportDraft(Draft):
    """The entries of one kind, for one goal. Numbers that don't hold the samples stay here, and out of the work."""

    def __init__(self, work: Work, kind: str) -> None:
        self.form = FORMS[kind]
        super().__init__(work, f"{kind}-of-{work.inputs.goal}", self.form.shapes)
        self.proposed = self.form.propose(self.elements)
        self.saved = self.entries if self.is_about_these_elements else {}
        self.entries = merged(self.proposed, self.saved)
        self._numbers: Entries | None = None

    @classmethod
    def in_use(cls, work: Work) -> "SupportDraft":
        support = work.inputs.support
        draft = cls(work, support.kind)
        draft.entries = merged(draft.form.entries(support), draft.saved)
        if draft.saved:
            draft.apply()
        return draft

    def fitted(self) -> Support:
        """The support of this kind with its first margins."""
        fields = {name: value for name, value in self.proposed.items() if value is not None}
        return support_from_dict({"kind": self.form.kind, **fields})

    def enter(self, **entries: Any) -> None:
        """Numbers that are given take the place of the margin that would fit them."""
        side = "upper" if self.words.sign > 0 else "lower"
        margins = {side: "margin", "shape": "margin", "constraints": "budget_margin"}
        unfitted = {margin: None for name, margin in margins.items() if entries.get(name) is not None}
        center = {"center": self.shown("center")} if entries.get("shape") else {}
        super().enter(**unfitted | center | entries)

    def apply(self) -> None:
        try:
            support = self.form.build(self)
            stand_in(self.work).replace(support=support)
        except InputError as error:
            self.error = error
        else:
            self.error = self._numbers = None
            self.work.change(support=support)

    def shown(self, name: str) -> Any:
        """What was given, or else the numbers of the support in use."""
        if self._numbers is None:
            self._numbers = {}
            with suppress(InputError):
                self._numbers = (
                    stand_in(self.work).replace(support=self.work.inputs.support).explicit_support().to_dict()
                )
        return self.entries.get(name) or self._numbers.get(name)


def stand_in(work: Work) -> Study:
    """A study of the work's samples and goal alone, since a support needs no problem."""
    data, goal = work.data, work.inputs.goal
    return state.cached("stand-in", (data.version, goal), lambda: Study(data.samples, Selection(1), goal=goal))


def pick_support(work: Work, kind: str | None = None, goal: str | None = None) -> None:
    """Change the support's kind, or the goal. What was entered for each comes back with it."""
    SupportDraft.in_use(work).keep()
    work.change(goal=goal or work.inputs.goal)
    draft = SupportDraft(work, kind or work.inputs.support.kind)
    work.change(support=draft.fitted())
    draft.apply()


def set_margin(work: Work, share: float) -> None:
    draft = SupportDraft.in_use(work)
    draft.enter(**draft.form.entries(with_margin(work.inputs.support, share)))
