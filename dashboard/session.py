"""One user's inputs and results. Pages get theirs from `dashboard.state.current()`. Nothing here knows Streamlit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import pandas as pd

from dashboard.jobs import Job
from dashboard.ranges import radius_grid
from engine import Box, InputError, Result, Study
from engine.analysis.examples import EXAMPLES, Example
from engine.analysis.scoring import Scorer
from engine.problems import Problem
from engine.supports import Support

T = TypeVar("T")

DEFAULT_MARGIN = 0.2
_STEPS_TO_FIRST_RADIUS = 4
_IN_WORDS = {
    "samples_version": "samples",
    "alpha": "tail share",
    "force_in": "forced elements",
    "force_out": "forced elements",
}


@dataclass(frozen=True)
class Stamp:
    """The inputs at one moment. Stamps are cheap to compare, since the samples count by version, not by content."""

    samples_version: int
    problem: Problem | None
    support: Support
    norm: float
    alpha: float
    radius: float | None  # None where the radius doesn't matter, as for a sweep.
    force_in: tuple[str, ...]
    force_out: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Stamped(Generic[T]):
    """Something computed, with the study and the inputs that it came from. See `Session.is_stale`."""

    value: T
    study: Study
    stamp: Stamp
    options: Mapping[str, Any] = field(default_factory=dict)  # A method's own, such as an anchor.


@dataclass(eq=False)
class Sweep:
    """One method's results by radius. It fills up as the radii are proven, in any order."""

    results: dict[float, Result] = field(default_factory=dict)

    def in_order(self) -> list[Result]:
        return [self.results[radius] for radius in sorted(self.results)]


@dataclass(frozen=True, eq=False)
class Scoring:
    """The rows on which decisions are scored. `label` is a plain sentence that says which, and how many."""

    scorer: Scorer
    label: str
    out_of_sample: bool


@dataclass(eq=False)
class Session:
    """Read any field. Assign the inputs and `memory` directly; change the tables through the methods below."""

    # Inputs. To set one from a click, assign it in an `on_click` callback, or assign it and call `st.rerun()`.
    problem: Problem | None = None
    support: Support = field(default_factory=lambda: Box(margin=DEFAULT_MARGIN))
    norm: float = math.inf
    alpha: float = 0.1
    radius: float = 0.0
    force_in: tuple[str, ...] = ()
    force_out: tuple[str, ...] = ()
    unit: str = ""
    coordinates: Mapping[str, tuple[float, float]] | None = None

    # Tables. `samples` holds the training rows alone. `example` is a key of EXAMPLES while its samples are in use.
    samples: pd.DataFrame | None = None
    source: str = ""
    test_rows: pd.DataFrame | None = None
    test_source: str = ""
    example: str | None = None

    # What was computed. Results and sweeps are keyed by method, and the latest comes last.
    results: dict[str, Stamped[Result]] = field(default_factory=dict)
    sweeps: dict[str, Stamped[Sweep]] = field(default_factory=dict)
    validation: Stamped[Any] | None = None
    pins: tuple[Any, ...] = ()
    jobs: dict[str, Job] = field(default_factory=dict)

    # Whatever a page wants to keep, such as a form's draft. `adopt` empties it and raises `generation`: put that
    # number in the keys of widgets that must start afresh when an example or a saved study is opened.
    memory: dict[str, Any] = field(default_factory=dict)
    generation: int = 0
    samples_version: int = 0

    _example: Example | None = None
    _scoring: Scoring | None = None
    _built: Stamped[None] | None = None
    _refusal: tuple[Stamp, str] | None = None
    _grid: tuple[Stamp, tuple[float, ...]] | None = None
    _needs_radius: bool = False
    _validated_on: pd.DataFrame | None = None

    def set_samples(self, samples: pd.DataFrame, source: str) -> None:
        """Use new training rows; `source` is plain text such as the file's name. Call it once, not on every rerun.

        The test rows are dropped, so set them afterwards. A table that shares no element with the last one is a new
        study: the problem, support, radius, forced elements and results start afresh. One that takes an example's
        place under the same names keeps its problem, but not the support and radius that suited the generated costs.
        """
        if self.samples is None or set(self.samples.columns).isdisjoint(samples.columns):
            self._forget_results()
            self.problem, self.support = None, Box(margin=DEFAULT_MARGIN)
            self.force_in = self.force_out = ()
            self.unit, self.coordinates = "", None
            self.radius, self._needs_radius = 0.0, True
        elif source != self.source and (example := self.current_example()):
            if self.support == example.study.support:
                self.support = Box(margin=DEFAULT_MARGIN)
            if self.radius == example.study.radius:
                self.radius, self._needs_radius = 0.0, True
        self.samples, self.source = samples, source
        self.samples_version += 1
        self.example = self._example = None
        self.set_test_rows(None)

    def set_test_rows(self, rows: pd.DataFrame | None, source: str = "") -> None:
        """Score decisions on these rows, none of which is in `samples`.

        `source` ends the sentence "Scored on 33 rows …", such as "held out from costs.csv" or "of march.csv".
        """
        self.test_rows, self.test_source, self._scoring = rows, source, None

    def adopt(self, study: Study, source: str, *, example: str | None = None) -> None:
        """Replace every input by a study's. Set its unit, coordinates, test rows and pins afterwards.

        With `example`, a key of EXAMPLES, the samples are that example's, and are scored on its fresh draws.
        """
        self.samples = None
        self.set_samples(study.samples, source)
        self.problem, self.support, self.norm = study.problem, study.support, study.norm
        self.alpha, self.radius, self._needs_radius = study.alpha, study.radius, False
        self.force_in, self.force_out = tuple(study.force_in), tuple(study.force_out)
        self.example = example
        self.memory.clear()
        self.generation += 1
        self._built = Stamped(None, study, self.stamp())

    def load_example(self, key: str) -> None:
        example = EXAMPLES[key]()
        self.adopt(example.study, example.title, example=key)
        self.unit, self.coordinates, self._example = example.unit, example.coordinates, example

    def current_example(self) -> Example | None:
        if self.example is not None and self._example is None:
            self._example = EXAMPLES[self.example]()
        return self._example

    def stamp(self, *, radius: bool = True) -> Stamp:
        """The present inputs; with `radius=False`, all but the radius."""
        return Stamp(
            samples_version=self.samples_version,
            problem=self.problem,
            support=self.support,
            norm=self.norm,
            alpha=self.alpha,
            radius=self.radius if radius else None,
            force_in=self.force_in,
            force_out=self.force_out,
        )

    def stamped(self, value: T, *, radius: bool = True) -> Stamped[T]:
        """A value tied to the present inputs. For a job, take `stamped(None)` at its start and `replace` the value."""
        return Stamped(value, self.study(), self.stamp(radius=radius))

    def is_stale(self, computed: Stamped[Any]) -> bool:
        """Whether an input that it depends on has changed since."""
        return computed.stamp != self.stamp(radius=computed.stamp.radius is not None)

    def changes_since(self, computed: Stamped[Any]) -> list[str]:
        """The inputs that make it stale, in the user's words."""
        then, now = vars(computed.stamp), vars(self.stamp(radius=computed.stamp.radius is not None))
        return list(dict.fromkeys(_IN_WORDS.get(name, name) for name in now if then[name] != now[name]))

    def study(self) -> Study:
        """The study of the present inputs, built once per change. Raises InputError saying what is wrong."""
        if self.samples is None:
            raise InputError("There are no samples yet.")
        if self.problem is None:
            raise InputError("The problem is not described yet.")
        stamp = self.stamp()
        if self._refusal is not None and self._refusal[0] == stamp:
            raise InputError(self._refusal[1])
        if self._built is None or self._built.stamp != stamp:
            try:
                study = self._build(self.samples, stamp)
            except InputError as error:
                self._refusal = (stamp, str(error))
                raise
            if self._needs_radius:
                self._needs_radius = False
                self.radius = self.radius or radius_grid(study)[_STEPS_TO_FIRST_RADIUS]
                study = study.replace(radius=self.radius)
            self._built = Stamped(None, study, self.stamp())
        return self._built.study

    def radii(self) -> tuple[float, ...]:
        """Round, evenly spaced radii from 0 over the range that suits the data. Raises InputError as `study` does."""
        study, stamp = self.study(), self.stamp(radius=False)
        if self._grid is None or self._grid[0] != stamp:
            self._grid = (stamp, radius_grid(study))
        return self._grid[1]

    def scoring(self) -> Scoring:
        """The test rows, else an example's fresh draws, else the samples themselves, labelled as in-sample."""
        if self._scoring is None:
            if self.test_rows is not None:
                scorer, which, fresh = Scorer(self.test_rows), f"rows {self.test_source or 'held out'}", True
            elif example := self.current_example():
                scorer, which, fresh = Scorer(example.draws()), "fresh draws from the example's generator", True
            else:
                which = "rows that the decisions were chosen on, which flatters them"
                scorer, fresh = Scorer(self.study().samples), False
            label = f"{'Out of sample: scored on' if fresh else 'In-sample: scored on the'} {scorer.rows:,} {which}"
            self._scoring = Scoring(scorer, label, fresh)
        return self._scoring

    def keep(self, result: Result, origin: Stamped[Any]) -> None:
        """Make a result its method's latest. `origin` is a `stamped(None)` from when its solve began.

        Results of other inputs go, so that those shown side by side can always be compared.
        """
        others = {name: run for name, run in self.results.items() if name != result.method}
        self.results = _alike(others, origin) | {result.method: replace(origin, value=result)}

    def keep_swept(self, result: Result, origin: Stamped[Any]) -> None:
        """Add a point to its method's sweep. `origin` is a `stamped(None, radius=False)`, as for `keep`."""
        self.sweeps = _alike(self.sweeps, origin)
        self.sweeps.setdefault(result.method, replace(origin, value=Sweep())).value.results[result.radius] = result

    def fresh_results(self) -> dict[str, Result]:
        """Each method's result for the present inputs, from a solve or from a sweep that passed this radius."""
        swept = {
            method: sweep.value.results[self.radius]
            for method, sweep in self.sweeps.items()
            if self.radius in sweep.value.results and not self.is_stale(sweep)
        }
        return swept | {method: run.value for method, run in self.results.items() if not self.is_stale(run)}

    def keep_validation(self, validation: Stamped[Any], test_rows: pd.DataFrame | None) -> None:
        """Keep a validation. `test_rows` is what the session's were when it began."""
        self.validation, self._validated_on = validation, test_rows

    def fresh_validation(self) -> Stamped[Any] | None:
        """The validation, unless the inputs or the test rows have changed since."""
        if self.validation is None or self.is_stale(self.validation) or self._validated_on is not self.test_rows:
            return None
        return self.validation

    def _build(self, samples: pd.DataFrame, stamp: Stamp) -> Study:
        inputs = {name: value for name, value in vars(stamp).items() if name != "samples_version"}
        last = self._built
        if last is None or last.stamp.samples_version != stamp.samples_version:
            return Study(samples, **inputs)
        return last.study.replace(**{name: new for name, new in inputs.items() if new != getattr(last.stamp, name)})

    def _forget_results(self) -> None:
        for job in self.jobs.values():
            job.cancel()
        self.jobs, self.results, self.sweeps, self.validation = {}, {}, {}, None
        for key in [key for key, kept in self.memory.items() if isinstance(kept, Stamped)]:
            del self.memory[key]


def _alike(computed: Mapping[str, Stamped[T]], origin: Stamped[Any]) -> dict[str, Stamped[T]]:
    return {name: each for name, each in computed.items() if each.stamp == origin.stamp}
