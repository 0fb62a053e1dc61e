"""Opening a study or workspace file. The file may be anything: what is wrong with it is always an InputError."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.charts.network import Coordinates
from dashboard.session import Pin, Work
from dashboard.session.workspace.contents import FORMAT, VERSION, Run, Workspace
from engine import InputError, Result, Study
from engine.analysis.examples import EXAMPLES
from engine.checks import fields
from engine.checks.names import match_names
from engine.methods import METHODS
from engine.risk import cvar
from engine.samples import checked_samples, samples_from_dict

_OPTIONAL = ("source", "unit", "example", "test_rows", "coordinates", "runs", "pins")
_DETAIL_TABLES = {"rounds": ["lower", "upper"], "sizes": ["size", "objective"]}
_STUDY_INPUTS = ("problem", "support", "alpha", "radius", "norm", "force_in", "force_out")


def read_file(data: bytes, name: str) -> Workspace:
    """What a study or workspace file holds. No folder goes with it, so any path in it is refused."""
    content = fields.parse_json(data)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        return Workspace(Study.from_dict(content), name)
    version = fields.whole_number(content.get("version"), "The workspace's version", low=1)
    if version > VERSION:
        raise InputError(f"This workspace has version {version}, and this Tailwise reads up to {VERSION}: upgrade it.")
    saved = fields.keys(content, "The workspace", ["format", "version", "study", "tables"], _OPTIONAL)
    tables = _Tables(saved["tables"])
    study = tables.study(saved["study"])
    test_rows, test_source = _test_rows(saved.get("test_rows"), tables, study)
    return Workspace(
        study=study,
        source=_text(saved.get("source"), "The workspace's source") or name,
        unit=_text(saved.get("unit"), "The unit"),
        coordinates=_coordinates(saved.get("coordinates")),
        test_rows=test_rows,
        test_source=test_source,
        example=_example(saved.get("example"), study),
        runs=_runs(saved.get("runs", ()), study),
        pins=_pins(saved.get("pins", ()), tables, study),
    )


class _Tables:
    """A workspace's tables of costs, which its studies and test rows name by position."""

    def __init__(self, saved: object) -> None:
        listed = fields.sequence(saved, "The workspace's tables")
        self._tables = [fields.keys(table, "A table of the workspace", ["elements", "rows"]) for table in listed]
        self._studies: dict[int, Study] = {}

    def rows(self, position: object) -> pd.DataFrame:
        return checked_samples(samples_from_dict(self._tables[self._known(position)], None))

    def study(self, saved: object) -> Study:
        if not isinstance(saved, dict):
            raise InputError(f"A study must be an object with named fields, not {fields.shown(saved)}.")
        position = self._known(saved.get("samples"))
        table = self._tables[position]
        if position not in self._studies:
            self._studies[position] = Study.from_dict(saved | {"samples": table})
            return self._studies[position]
        # Studies of one table share its memory: the rest of this one is read against a single row.
        rest = Study.from_dict(saved | {"samples": table | {"rows": table["rows"][:1]}})
        return self._studies[position].replace(**{key: getattr(rest, key) for key in _STUDY_INPUTS})

    def _known(self, position: object) -> int:
        index = fields.whole_number(position, "A table's position in the workspace")
        if index >= len(self._tables):
            raise InputError(f"The workspace has no table at position {index}.")
        return index


def _text(value: object, what: str) -> str:
    """Text that may be left out or empty."""
    return "" if value is None or (isinstance(value, str) and not value.strip()) else fields.name(value, what)


def _test_rows(saved: object, tables: _Tables, study: Study) -> tuple[pd.DataFrame | None, str]:
    if saved is None:
        return None, ""
    test = fields.keys(saved, "'test_rows'", ["table"], ["source"])
    rows = tables.rows(test["table"])
    match_names(study.elements, list(rows.columns), "the samples", among="the test rows")
    return rows, _text(test.get("source"), "The test rows' source")


def _coordinates(saved: object) -> Coordinates | None:
    def place(value: object, what: str) -> tuple[float, float]:
        numbers = [fields.number(number, what) for number in fields.sequence(value, what)]
        if len(numbers) != 2:
            raise InputError(f"{what} must be an x and a y.")
        return numbers[0], numbers[1]

    return None if saved is None else fields.by_name(saved, "The coordinates", place)


def _example(saved: object, study: Study) -> str | None:
    if saved is None:
        return None
    if not isinstance(saved, str) or saved not in EXAMPLES or EXAMPLES[saved]().study.elements != study.elements:
        raise InputError(f"The workspace's samples are not those of an example called {fields.shown(saved)}.")
    return saved


def _runs(saved: object, study: Study) -> tuple[Run, ...]:
    listed = fields.sequence(saved, "The workspace's runs")
    if len(listed) > len(METHODS):
        raise InputError("The workspace has more runs than there are methods.")
    runs = tuple(_run(fields.keys(run, "A run", ["result"], ["options"]), study) for run in listed)
    if any(result.method not in METHODS for result, _ in runs):
        raise InputError("A decision of your own can be among the workspace's pins, but not among its runs.")
    return runs


def _pins(saved: object, tables: _Tables, own: Study) -> tuple[Pin, ...]:
    holder = Work.of_study(own, "")
    for number, item in enumerate(fields.sequence(saved, "The workspace's pins"), 1):
        try:
            pin = fields.keys(item, "It", ["name", "study", "result"], ["source", "unit", "options"])
            study = tables.study(pin["study"])
            result, options = _run(pin, study)
            name, source, unit = (_text(pin.get(key), f"Its {key}") for key in ("name", "source", "unit"))
            holder.pin(Pin(name, study, result, source, unit, options))
        except InputError as error:
            raise InputError(f"Pinned run {number} can't be opened. {error}") from None
    return holder.pins


def _run(saved: Mapping[str, Any], study: Study) -> Run:
    """A saved result, checked against its study as far as that needs no solver."""
    result = Result.from_dict(saved["result"], study.elements)
    if result.method not in (*METHODS, "given"):
        raise InputError(f"A result has the unknown method {fields.shown(result.method)}.")
    if reason := study.violation(study.flags(result.chosen)):
        raise InputError(f"A saved decision is not feasible: {reason}.")
    costs = study.costs @ study.indicator(result.chosen)
    figures = [(result.mean, costs.mean()), (result.empirical_cvar, cvar(costs, study.alpha))]
    if (
        result.radius != study.radius
        or result.worst_case.samples.max(initial=0) >= len(costs)
        or not all(math.isclose(was, now, abs_tol=1e-6 * abs(costs).max()) for was, now in figures)
    ):
        raise InputError("A saved result does not belong to its study: the file was changed after it was saved.")
    _check_details(result.details)
    return result, fields.by_name(saved.get("options", {}), "A method's options", _option)


def _option(value: object, what: str) -> object:
    if isinstance(value, Mapping):
        return fields.by_name(value, what, fields.number)
    return _text(value, what) if isinstance(value, str) else _optional_number(value, what)


def _optional_number(value: object, what: str) -> float | None:
    return None if value is None else fields.number(value, what)


def _check_details(details: Mapping[str, Any]) -> None:
    """The details that pages draw must have the shape that they expect."""
    for key, detail in details.items():
        what = f"A result's {key}"
        if key == "owa_weights":
            for weight in fields.sequence(detail, what):
                fields.number(weight, "An OWA weight")
        elif key in _DETAIL_TABLES:
            for entry in fields.sequence(detail, what):
                for value in fields.keys(entry, f"An entry of a result's {key}", _DETAIL_TABLES[key]).values():
                    _optional_number(value, f"A figure in a result's {key}")
        else:
            _optional_number(detail, what)
