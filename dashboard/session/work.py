"""One user's table, question and results."""

import contextlib
import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from dashboard.jobs.forcing import Price
from dashboard.jobs.solves import Effort
from dashboard.session.data import Data, Scoring, example_named, is_in_time_order
from dashboard.session.inputs import Inputs, Studies
from dashboard.session.outcomes import MOST_PINS, Pin, Scope, Stamp, Stamped, Sweep
from dashboard.session.radii import radius_grid
from engine import InputError, Result, Study, Validation
from engine.analysis.recommendation import Recommendation

T = TypeVar("T")
Coordinates = Mapping[str, tuple[float, float]]

_STEPS_TO_FIRST_RADIUS = 4
_GENERATIONS = itertools.count()
_MOST_UNDONE = 5
ADVISABLE = ("scale", "row_weights")


@dataclass(eq=False)
class Work:
    """Read any field, and change it only through an operation. Operations replace values and never edit them, so a
    shallow copy is a snapshot.
    """

    data: Data
    inputs: Inputs = field(default_factory=Inputs)
    today: tuple[str, ...] = ()  # The decision that is taken now, to compare with.
    unit: str = ""
    coordinates: Coordinates | None = None
    effort: Effort = field(default_factory=Effort)
    drafts: Mapping[str, Any] = field(default_factory=dict)  # What was entered in forms, finished or not, as JSON.
    advised: frozenset[str] = frozenset()  # The inputs that a recommendation set, and the next may choose again.
    needs_radius: bool = False  # None has been typed, or suggested from the data, yet.

    # Results and sweeps are keyed by method, and the latest comes last.
    results: Mapping[str, Stamped[Result]] = field(default_factory=dict)
    sweeps: Mapping[str, Stamped[Sweep]] = field(default_factory=dict)
    validation: Stamped[Validation] | None = None
    recommendation: Stamped[Recommendation] | None = None
    stability: Stamped[Mapping[float, tuple[str, ...]]] | None = None
    price: Stamped[Price] | None = None
    pins: tuple[Pin, ...] = ()

    # It is new whenever other work takes this one's place. Widgets that must then start afresh have it in their keys.
    generation: int = field(default_factory=_GENERATIONS.__next__)
    earlier: tuple["Work", ...] = ()  # Snapshots to go back to, the latest last.

    _studies: Studies = field(default_factory=Studies)
    _questions: Studies = field(default_factory=Studies)
    _derived: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @classmethod
    def of_study(cls, study: Study, source: str, example: str | None = None) -> Self:
        inputs = Inputs.of(study)
        weights = np.array(study.row_weights, float) if inputs.row_weights == "file" else None
        data = Data(
            study.samples, source, weights=weights, ordered=is_in_time_order(study.samples), example_key=example
        )
        return cls(data, inputs, _studies=Studies((data, inputs, study)))

    @classmethod
    def of_example(cls, key: str) -> Self:
        example = example_named(key)
        work = cls.of_study(example.study, example.title, key)
        return replace(work, unit=example.unit, coordinates=example.coordinates)

    # Reading

    def study(self) -> Study:
        """The study of the samples and the present inputs. Raises InputError saying what is wrong."""
        return self._studies.of(self.data, self.inputs)

    def question(self) -> Study:
        """What a recommendation is asked: all the rows, without the settings that it is to choose."""
        whole = replace(self.data, split=replace(self.data.split, mode="none"))
        return self._questions.of(whole, self._asked())

    def radii(self) -> tuple[float, ...]:
        """Round, evenly spaced radii from 0 over the range that suits the data. Raises InputError as `study` does."""
        return self._once("radii", self.stamp("sweep"), lambda: radius_grid(self.study()))

    def scoring(self) -> Scoring:
        goal, weights = self.inputs.goal, self.inputs.row_weights
        depends = (self.data.test_version, goal, weights)
        return self._once("scoring", depends, lambda: self.data.scoring(goal, weights == "file", self.study))

    def stamp(self, scope: Scope = "solve") -> Stamp:
        data = self.data
        if scope == "recommendation":
            rows = {"samples": str(data.serial), "ordered": data.ordered, "today": self.today}
            return Stamp(scope, rows | vars(self._asked()))
        values = {"samples": data.version} | vars(self.inputs)
        if scope != "solve":
            del values["radius"]
        return Stamp(scope, values | ({"test_rows": data.test_version} if scope == "validation" else {}))

    def stamped(self, value: T, scope: Scope = "solve") -> Stamped[T]:
        """A value tied to the present inputs. For a job, take `stamped(None)` at its start and `replace` the value."""
        return Stamped(value, self.question() if scope == "recommendation" else self.study(), self.stamp(scope))

    def is_stale(self, computed: Stamped[Any]) -> bool:
        """Whether an input that it depends on has changed since."""
        return computed.stamp != self.stamp(computed.stamp.scope)

    def fresh(self, computed: Stamped[T] | None) -> Stamped[T] | None:
        """What was computed, unless it is stale."""
        return None if computed is None or self.is_stale(computed) else computed

    def changes_since(self, computed: Stamped[Any]) -> list[str]:
        """The names of the inputs that make it stale."""
        then, now = computed.stamp.values, self.stamp(computed.stamp.scope).values
        return [name for name in now if then[name] is not now[name] and then[name] != now[name]]

    def fresh_results(self) -> dict[str, Result]:
        """Each method's result for the present inputs, from a solve or from a sweep that passed this radius."""
        swept = {
            method: sweep.value.results[self.inputs.radius]
            for method, sweep in self.sweeps.items()
            if self.inputs.radius in sweep.value.results and not self.is_stale(sweep)
        }
        return swept | {method: run.value for method, run in self.results.items() if not self.is_stale(run)}

    def options_of(self, result: Result) -> Mapping[str, Any]:
        """The method's options that gave one of the results. A sweep has none."""
        return next((run.options for run in self.results.values() if run.value is result), {})

    def snapshot(self) -> Self:
        return replace(self, earlier=())

    def is_same(self, snapshot: "Work") -> bool:
        """Whether no operation has changed anything since the snapshot."""
        return all(value is vars(snapshot)[name] for name, value in vars(self).items() if name != "earlier")

    def is_untouched(self) -> bool:
        """Whether it is an example as it came, and so holds nothing of the user's."""
        example, added = self.data.example, (self.pins, self.sweeps, self.validation, self.today)
        return example is not None and not any(added) and self.inputs == Inputs.of(example.study)

    def set_aside(self) -> list[str]:
        """The names of the inputs that the last table put back to their defaults, since they did not fit it."""
        then, default = self.earlier[-1].inputs, Inputs()
        return [name for name in then.differences(default) if name not in self.inputs.differences(default)]

    # The table

    def use_table(self, table: pd.DataFrame, source: str) -> None:
        """Take a table from the reader, and keep the inputs that still fit it. Call it once, not on every rerun."""
        if source != self.data.source or self.inputs.problem is not None:  # Else it is only being read another way.
            self._remember()
        old, self.data = self.data, self.data.followed_by(table, source)
        radius, self.inputs = self.inputs.radius, self.inputs.carried_over(old, self.data)
        if unrelated := set(old.elements).isdisjoint(self.data.elements):
            self.today, self.unit, self.coordinates = (), "", None
            self.results, self.sweeps = {}, {}
            self.validation = self.recommendation = self.stability = self.price = None
            self.drafts = {} if old.example else self.drafts
        self.needs_radius |= unrelated or radius != self.inputs.radius
        self._suggest_radius()

    def split_rows(self, **changes: Any) -> None:
        """Change fields of the `Split`."""
        self.data = replace(self.data, split=replace(self.data.split, held=(), **changes))

    def use_all_rows(self) -> None:
        if self.data.held.any():
            self.split_rows(mode="none")

    def set_ordered(self, ordered: bool) -> None:
        self.data = replace(self.data, ordered=ordered)

    def adopt(self, other: "Work") -> None:
        """Put other work in this one's place."""
        self._remember()
        vars(self).update(vars(other), generation=next(_GENERATIONS), earlier=self.earlier)

    def load_example(self, key: str) -> None:
        self.adopt(replace(Work.of_example(key), pins=self.pins))

    def undo(self) -> None:
        """Go back to before the last table, example or saved file. The present work then waits last in line."""
        *earlier, last = self.earlier
        present = () if self.is_untouched() else (self.snapshot(),)
        vars(self).update(vars(last), generation=next(_GENERATIONS), earlier=(*present, *earlier))

    # The question

    def change(self, **inputs: Any) -> None:
        """Set some of the `Inputs`. They may be wrong or unfinished: `study` then says why."""
        if changes := replace(self.inputs, **inputs).differences(self.inputs):
            self.inputs = replace(self.inputs, **changes)
            self.advised = self.advised.difference(changes)
        self.needs_radius &= "radius" not in inputs
        self._suggest_radius()

    def follow_recommendation(self) -> None:
        """Carry the recommendation's settings, rows and result to the other pages."""
        if (found := self.fresh(self.recommendation)) is None:
            raise InputError("There is no recommendation for the present inputs.")
        asked, chosen = self._asked(), Inputs.of(found.value.study)
        picked = {
            name: value for name, value in chosen.differences(Inputs.of(found.study)).items() if name in ADVISABLE
        }
        self.inputs = replace(asked, radius=chosen.radius, **picked)
        self.advised, self.needs_radius = frozenset(picked), False
        self.use_all_rows()
        self.keep(found.value.result, self.stamped(None))

    def set_today(self, chosen: Iterable[str]) -> None:
        self.today = tuple(chosen)

    def set_unit(self, unit: str) -> None:
        self.unit = unit

    def set_coordinates(self, coordinates: Coordinates | None) -> None:
        self.coordinates = coordinates

    def set_effort(self, **changes: Any) -> None:
        self.effort = replace(self.effort, **changes)

    def keep_draft(self, name: str, draft: Any) -> None:
        """Keep what a form holds, as plain JSON that is not edited afterwards."""
        if self.drafts.get(name) != draft:
            self.drafts = {**self.drafts, name: draft}

    # What was computed. `origin` is a `stamped(None, scope)` from when the computation began.

    def keep(self, result: Result, origin: Stamped[Any]) -> None:
        """Make a result its method's latest. Those of other inputs go, so that all can be shown side by side."""
        others = {name: run for name, run in self.results.items() if name != result.method}
        self.results = _alike(others, origin) | {result.method: replace(origin, value=result)}

    def keep_swept(self, result: Result, origin: Stamped[Any]) -> None:
        """Add a point to its method's sweep."""
        sweeps = _alike(self.sweeps, origin)
        known = sweeps[result.method].value.results if result.method in sweeps else {}
        self.sweeps = sweeps | {result.method: replace(origin, value=Sweep({**known, result.radius: result}))}

    def keep_validation(self, validation: Validation, origin: Stamped[Any]) -> None:
        self.validation = replace(origin, value=validation)

    def keep_recommendation(self, recommendation: Recommendation, origin: Stamped[Any]) -> None:
        self.recommendation = replace(origin, value=recommendation)

    def keep_stability(self, decisions: Mapping[float, tuple[str, ...]], origin: Stamped[Any]) -> None:
        self.stability = replace(origin, value=decisions)

    def keep_price(self, price: Price, origin: Stamped[Any]) -> None:
        """The forced result also becomes its method's latest."""
        self.keep(price.forced, origin)
        self.price = replace(origin, value=price)

    def pin(self, pin: Pin) -> None:
        if any(other.name == pin.name for other in self.pins):
            raise InputError(f"A run named '{pin.name}' is already pinned. Give this one another name.")
        if len(self.pins) >= MOST_PINS:
            raise InputError(f"At most {MOST_PINS} runs can be pinned. Unpin one first.")
        self.pins = (*self.pins, pin)

    def unpin(self, name: str) -> None:
        self.pins = tuple(pin for pin in self.pins if pin.name != name)

    def make_base(self, name: str) -> None:
        """Put a pinned run first, where the others are compared with it."""
        self.pins = tuple(sorted(self.pins, key=lambda pin: pin.name != name))

    def _asked(self) -> Inputs:
        return replace(self.inputs, radius=0.0, **{name: getattr(Inputs, name) for name in self.advised})

    def _suggest_radius(self) -> None:
        if self.needs_radius:
            with contextlib.suppress(InputError):
                self.inputs = replace(self.inputs, radius=self.radii()[_STEPS_TO_FIRST_RADIUS])
                self.needs_radius = False

    def _remember(self) -> None:
        if not self.is_untouched():
            self.earlier = (*self.earlier, self.snapshot())[-_MOST_UNDONE:]

    def _once(self, name: str, depends: object, make: Callable[[], T]) -> T:
        known = self._derived.get(name)  # Read once: snapshots on other threads share it.
        if known is None or known[0] != depends:
            known = self._derived[name] = (depends, make())
        value: T = known[1]
        return value


def _alike(computed: Mapping[str, Stamped[T]], origin: Stamped[Any]) -> dict[str, Stamped[T]]:
    return {name: each for name, each in computed.items() if each.stamp == origin.stamp}
