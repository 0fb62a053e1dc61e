"""Opening a study or workspace file. The file may be anything: what is wrong with it is always an InputError."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from dashboard.jobs.solves import Effort
from dashboard.session.data import Data, Mode, Split, example_named
from dashboard.session.inputs import Inputs, Studies
from dashboard.session.outcomes import Pin
from dashboard.session.work import ADVISABLE, Coordinates, Work
from dashboard.session.workspace.results import options_from_dict, result_from_dict
from dashboard.session.workspace.versions import FORMAT, upgraded
from engine import InputError, Result, Study, Validation
from engine.analysis.examples import EXAMPLES
from engine.analysis.recommendation import Recommendation
from engine.arrays import Floats
from engine.checks import fields
from engine.checks.names import match_names
from engine.methods import METHODS
from engine.samples import checked_samples, samples_from_dict

_NEEDED = ("format", "version", "tables", "rows", "inputs")
_OPTIONAL = (
    *("source", "unit", "example", "advised", "today", "effort", "coordinates", "drafts"),
    *("runs", "swept", "stability", "validation", "recommendation", "pins"),
)


@dataclass(frozen=True)
class Opened:
    """What a file holds. It is `whole` if it is a workspace, and not a study alone."""

    work: Work
    whole: bool

    def put_in_place_of(self, work: Work) -> None:
        """A study leaves the pinned runs as they are."""
        work.adopt(self.work if self.whole else replace(self.work, pins=work.pins))


def read_file(data: bytes, name: str) -> Opened:
    """No folder goes with the file, so any path in it is refused."""
    content = fields.parse_json(data)
    if isinstance(content, dict) and content.get("format") == FORMAT:
        return Opened(work_from_dict(content, name), whole=True)
    return Opened(Work.of_study(Study.from_dict(content), name), whole=False)


def work_from_dict(content: dict[str, Any], name: str, fetch: Callable[[Any], Floats] | None = None) -> Work:
    """`fetch` is the reverse of the `store` that `work_to_dict` was given, if any."""
    saved = fields.keys(upgraded(content), "The workspace", _NEEDED, _OPTIONAL)
    tables, inputs = _Tables(saved["tables"], fetch), Inputs.from_dict(saved["inputs"])
    data = tables.data(saved["rows"], _text(saved.get("source"), "The workspace's source") or name)
    work = Work(
        replace(data, example_key=_example(saved.get("example"), data)),
        inputs,
        today=_names(saved.get("today", ()), "Today's decision"),
        unit=_text(saved.get("unit"), "The unit"),
        coordinates=_coordinates(saved.get("coordinates")),
        effort=_effort(saved.get("effort", {})),
        drafts=fields.by_name(saved.get("drafts", {}), "The drafts", lambda draft, _: draft),
        advised=frozenset(_names(saved.get("advised", ()), "'advised'")).intersection(ADVISABLE),
        needs_radius=inputs.problem is None and inputs.radius == 0,
    )
    _restore_outcomes(work, saved)
    for number, pin in enumerate(fields.sequence(saved.get("pins", ()), "The workspace's pins"), 1):
        try:
            work.pin(_pin(pin, tables))
        except InputError as error:
            raise InputError(f"Pinned run {number} can't be opened. {error}") from None
    return work


class _Tables:
    """A workspace's tables, which the rest of it names by position. Studies of one table share its memory."""

    def __init__(self, saved: object, fetch: Callable[[Any], Floats] | None) -> None:
        self._frames = [_frame(table, fetch) for table in fields.sequence(saved, "The workspace's tables")]
        self._pinned: dict[tuple[int, bytes], tuple[Data, Studies]] = {}

    def data(self, saved: object, source: str) -> Data:
        rows = fields.keys(saved, "'rows'", ["table"], ["weights", "ordered", "split"])
        table, weights = self._frame_at(rows["table"]), None
        if rows.get("weights") is not None:
            listed = fields.sequence(rows["weights"], "The row weights")
            weights = np.array([fields.number(weight, "A row's weight", low=0) for weight in listed])
            if len(weights) != len(table):
                raise InputError(f"There are {len(weights):,} row weights for {len(table):,} rows.")
        return Data(table, source, self._split(rows.get("split", {}), table), weights, rows.get("ordered") is True)

    def study(self, rows: object, inputs: object) -> Study:
        data = self.data(rows, "")
        alike = (id(data.table), b"" if data.weights is None else data.weights.tobytes())
        data, studies = self._pinned.setdefault(alike, (data, Studies()))
        return studies.of(data, Inputs.from_dict(inputs))

    def _split(self, saved: object, table: pd.DataFrame) -> Split:
        split = fields.keys(saved, "The split", [], ["mode", "percent", "held", "table", "source"])
        mode, percent = split.get("mode", "none"), split.get("percent", Split.percent)
        if mode not in get_args(Mode) or percent not in range(5, 51):
            raise InputError(f"The split must be one of {', '.join(get_args(Mode))}, with a percent from 5 to 50.")
        listed = fields.sequence(split.get("held", ()), "The held-out rows")
        held = {fields.whole_number(row, "A held-out row") for row in listed}
        if not held < set(range(len(table))):
            raise InputError("The held-out rows must be some of the table's rows, and not all.")
        others = None if split.get("table") is None else self._frame_at(split["table"])
        if others is not None:
            match_names(list(table.columns), list(others.columns), "the samples", among="the test rows")
        return Split(mode, int(percent), others, _text(split.get("source"), "The test rows' source"), tuple(held))

    def _frame_at(self, position: object) -> pd.DataFrame:
        index = fields.whole_number(position, "A table's position in the workspace")
        if index >= len(self._frames):
            raise InputError(f"The workspace has no table at position {index}.")
        return self._frames[index]


def _frame(saved: object, fetch: Callable[[Any], Floats] | None) -> pd.DataFrame:
    table = fields.keys(saved, "A table of the workspace", ["elements", "rows"], ["label", "labels"])
    if fetch is None:
        frame = samples_from_dict({key: table[key] for key in ("elements", "rows")}, None)
    else:
        frame = pd.DataFrame(fetch(table["rows"]), columns=table["elements"], copy=False)
    if "labels" in table:
        labels = fields.sequence(table["labels"], "The rows' labels")
        if len(labels) != len(frame):
            raise InputError(f"There are {len(labels):,} labels for {len(frame):,} rows.")
        if not all(type(label) is int and abs(label) < 2**63 for label in labels):
            labels = [_text(label, "A row's label") for label in labels]
        frame.index = pd.Index(labels, name=_text(table.get("label"), "The labels' name") or None)
    return checked_samples(frame)


def _restore_outcomes(work: Work, saved: Mapping[str, Any]) -> None:
    def own(result: Result) -> Result:
        if result.method not in METHODS:
            raise InputError("A decision of your own can be among the workspace's pins, but not among its runs.")
        return result

    for item in fields.sequence(saved.get("runs", ()), "The workspace's runs"):
        run = fields.keys(item, "A run", ["result"], ["options"])
        origin = replace(work.stamped(None), options=options_from_dict(run.get("options", {})))
        work.keep(own(result_from_dict(run["result"], origin.study)), origin)
    for item in fields.sequence(saved.get("swept", ()), "The workspace's sweeps"):
        work.keep_swept(own(result_from_dict(item, work.study(), any_radius=True)), work.stamped(None, "sweep"))
    if saved.get("stability"):
        work.keep_stability(_stability(saved["stability"], work.study()), work.stamped(None, "sweep"))
    if saved.get("validation") is not None:
        validation = fields.keys(saved["validation"], "The validation", ["found"], ["options"])
        found = Validation.from_dict(validation["found"])
        if reason := work.study().violation(work.study().flags(found.chosen)):
            raise InputError(f"The validated decision is not feasible: {reason}.")
        options = options_from_dict(validation.get("options", {}))
        work.keep_validation(found, replace(work.stamped(None, "validation"), options=options))
    if saved.get("recommendation") is not None:
        origin = work.stamped(None, "recommendation")
        work.keep_recommendation(Recommendation.from_dict(saved["recommendation"], origin.study), origin)


def _stability(saved: object, study: Study) -> dict[float, tuple[str, ...]]:
    points = [
        fields.keys(point, "A radius tried", ["radius", "chosen"]) for point in fields.sequence(saved, "'stability'")
    ]
    return {
        fields.number(point["radius"], "A radius", low=0): study.names(study.flags(point["chosen"])) for point in points
    }


def _pin(saved: object, tables: _Tables) -> Pin:
    pin = fields.keys(saved, "It", ["name", "rows", "inputs", "result"], ["source", "unit", "options"])
    study = tables.study(pin["rows"], pin["inputs"])
    name, source, unit = (_text(pin.get(key), f"Its {key}") for key in ("name", "source", "unit"))
    return Pin(
        name, study, result_from_dict(pin["result"], study), source, unit, options_from_dict(pin.get("options", {}))
    )


def _text(value: object, what: str) -> str:
    """Text that may be left out or empty."""
    return "" if value is None or (isinstance(value, str) and not value.strip()) else fields.name(value, what)


def _names(saved: object, what: str) -> tuple[str, ...]:
    return tuple(fields.name(name, f"A name in {what}") for name in fields.sequence(saved, what))


def _effort(saved: object) -> Effort:
    effort = fields.keys(saved, "'effort'", [], ["gap", "time_limit"])
    gap, limit = fields.number(effort.get("gap", Effort.gap), "The gap", low=0), effort.get("time_limit")
    return Effort(min(gap, 0.5), None if limit is None else fields.number(limit, "The time limit", low=0))


def _coordinates(saved: object) -> Coordinates | None:
    def place(value: object, what: str) -> tuple[float, float]:
        numbers = [fields.number(number, what) for number in fields.sequence(value, what)]
        if len(numbers) != 2:
            raise InputError(f"{what} must be an x and a y.")
        return numbers[0], numbers[1]

    return None if saved is None else fields.by_name(saved, "The coordinates", place)


def _example(saved: object, data: Data) -> str | None:
    if saved is None:
        return None
    if not isinstance(saved, str) or saved not in EXAMPLES or example_named(saved).study.elements != data.elements:
        raise InputError(f"The workspace's samples are not those of an example called {fields.shown(saved)}.")
    return saved
