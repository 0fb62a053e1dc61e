"""Writing study and workspace files. Neither is ever written too large to open again."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from dashboard.session.data import Data
from dashboard.session.inputs import Inputs
from dashboard.session.outcomes import Pin
from dashboard.session.work import Work
from dashboard.session.workspace.results import result_to_dict
from dashboard.session.workspace.versions import FORMAT, VERSION
from engine import InputError, Study
from engine.arrays import Floats
from engine.checks import fields, limits

_BYTES_A_NUMBER = 28


def study_file(study: Study) -> bytes:
    """A study that stands alone, as `tailwise solve` and `Study.load` read it."""
    return _checked(encoded(study.to_dict()), "study")


def workspace_file(work: Work) -> bytes:
    return _checked(encoded(work_to_dict(work)), "workspace")


def may_be_too_large(work: Work) -> bool:
    """A quick, cautious guess at whether a file of this work could pass the limit on size."""
    results = [
        *(run.value for run in work.results.values()),
        *(result for sweep in work.sweeps.values() for result in sweep.value.results.values()),
        *(pin.result for pin in work.pins),
    ]
    tests = 0 if work.data.split.others is None else work.data.split.others.size
    numbers = work.data.table.size + tests + sum(pin.study.values.size for pin in work.pins)
    names = [work.data.elements, *(pin.study.elements for pin in work.pins)]
    named = sum(result.worst_case.points.size for result in results)
    named += sum(len(each) * min(len(each), limits.ELLIPSOID_ELEMENTS) for each in names)
    longest = max(len(max(each, key=len).encode()) for each in names)
    return _BYTES_A_NUMBER * numbers + (_BYTES_A_NUMBER + longest) * named > limits.FILE_BYTES


def work_to_dict(work: Work, store: Callable[[Floats], object] = lambda values: values.tolist()) -> dict[str, Any]:
    """The work, finished or not, with what `store` gives for each table's numbers. What is stale is left out."""
    tables = _Tables()
    validation, stability = work.fresh(work.validation), work.fresh(work.stability)
    recommendation = work.fresh(work.recommendation)
    return {
        "format": FORMAT,
        "version": VERSION,
        "source": work.data.source,
        "unit": work.unit,
        "example": work.data.example_key,
        "rows": _rows(work.data, tables),
        "inputs": work.inputs.to_dict(),
        "advised": sorted(work.advised),
        "today": list(work.today),
        "effort": asdict(work.effort),
        "coordinates": None if work.coordinates is None else dict(work.coordinates),
        "drafts": dict(work.drafts),
        "runs": [
            {"options": dict(run.options), "result": result_to_dict(run.value, run.study)}
            for run in work.results.values()
            if work.fresh(run)
        ],
        "swept": [
            result_to_dict(result, sweep.study)
            for sweep in work.sweeps.values()
            if work.fresh(sweep)
            for result in sweep.value.in_order()
        ],
        "stability": stability and [{"radius": at, "chosen": list(chosen)} for at, chosen in stability.value.items()],
        "validation": validation and {"options": dict(validation.options), "found": validation.value.to_dict()},
        "recommendation": recommendation and recommendation.value.to_dict(),
        "pins": [_pin(pin, tables) for pin in work.pins],
        "tables": [_table(frame, store) for frame in tables.frames],
    }


def encoded(content: dict[str, Any]) -> bytes:
    """JSON with a line for each key, so that an editor shows the settings apart from the long tables."""
    lines = (
        f' "{key}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))}' for key, value in content.items()
    )
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


class _Tables:
    """Runs mostly share their rows, which are saved once and named by position."""

    def __init__(self) -> None:
        self.frames: list[pd.DataFrame] = []

    def position(self, frame: pd.DataFrame) -> int:
        for position, other in enumerate(self.frames):
            alike = other.index.equals(frame.index) and other.columns.equals(frame.columns)
            if alike and np.array_equal(other.to_numpy(), frame.to_numpy()):
                return position
        self.frames.append(frame)
        return len(self.frames) - 1


def _table(frame: pd.DataFrame, store: Callable[[Floats], object]) -> dict[str, Any]:
    index, labels = frame.index, {}
    if index.name is not None or not index.equals(pd.RangeIndex(len(index))):
        listed = index.tolist() if index.dtype.kind == "i" else [str(label) for label in index.astype(str)]
        labels = {"label": None if index.name is None else str(index.name), "labels": listed}
    return {"elements": list(map(str, frame.columns.tolist())), **labels, "rows": store(frame.to_numpy(float))}


def _rows(data: Data, tables: _Tables) -> dict[str, Any]:
    split, weights = data.split, None if data.weights is None else data.weights.tolist()
    return {
        "table": tables.position(data.table),
        "weights": weights,
        "ordered": data.ordered,
        "split": {
            "mode": split.mode,
            "percent": split.percent,
            "held": np.flatnonzero(data.held).tolist(),
            "table": None if split.others is None else tables.position(split.others),
            "source": split.others_source,
        },
    }


def _pin(pin: Pin, tables: _Tables) -> dict[str, Any]:
    inputs = Inputs.of(pin.study)
    weights = list(pin.study.row_weights or ()) if inputs.row_weights == "file" else None
    return {
        "name": pin.name,
        "source": pin.source,
        "unit": pin.unit,
        "rows": {"table": tables.position(pin.study.samples), "weights": weights},
        "inputs": inputs.to_dict(),
        "options": dict(pin.options),
        "result": result_to_dict(pin.result, pin.study),
    }


def _checked(data: bytes, what: str) -> bytes:
    try:
        fields.parse_json(data)
    except InputError as error:
        raise InputError(
            f"This {what} is too large to open again, so it is not saved. {error} Use fewer rows or pinned runs."
        ) from None
    return data
