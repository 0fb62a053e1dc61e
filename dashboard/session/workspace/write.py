"""Writing study and workspace files. Neither is ever written too large to open again."""

import json
from typing import Any

import numpy as np
import pandas as pd

from dashboard.session.workspace.contents import FORMAT, VERSION, Workspace
from engine import InputError, Study
from engine.checks import fields


def study_file(study: Study) -> bytes:
    """A study that stands alone, as `tailwise solve` and `Study.load` read it."""
    return _encoded(study.to_dict(), "study")


def workspace_file(workspace: Workspace) -> bytes:
    tables: list[pd.DataFrame] = []

    def table(frame: pd.DataFrame) -> int:
        """The position of a table among those saved. Runs mostly share their samples, which are saved once."""
        for position, other in enumerate(tables):
            if list(other.columns) == list(frame.columns) and np.array_equal(other.to_numpy(), frame.to_numpy()):
                return position
        tables.append(frame)
        return len(tables) - 1

    def study(saved: Study) -> dict[str, Any]:
        return saved.to_dict() | {"samples": table(saved.samples)}

    test_rows, places = workspace.test_rows, workspace.coordinates
    content = {
        "format": FORMAT,
        "version": VERSION,
        "source": workspace.source,
        "unit": workspace.unit,
        "example": workspace.example,
        "study": study(workspace.study),
        "test_rows": None if test_rows is None else {"table": table(test_rows), "source": workspace.test_source},
        "coordinates": None if places is None else dict(places),
        "runs": [{"options": dict(options), "result": result.to_dict()} for result, options in workspace.runs],
        "pins": [
            {
                "name": pin.name,
                "source": pin.source,
                "unit": pin.unit,
                "study": study(pin.study),
                "options": dict(pin.options),
                "result": pin.result.to_dict(),
            }
            for pin in workspace.pins or ()
        ],
        "tables": [
            {"elements": list(map(str, frame.columns)), "rows": frame.to_numpy(float).tolist()} for frame in tables
        ],
    }
    return _encoded(content, "workspace")


def _encoded(content: dict[str, Any], what: str) -> bytes:
    """JSON with a line for each key, so that an editor shows the settings apart from the long tables."""
    lines = (
        f' "{key}": {json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))}'
        for key, value in content.items()
    )
    data = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    try:
        fields.parse_json(data)
    except InputError as error:
        raise InputError(
            f"This {what} is too large to open again, so it is not saved. {error} Use fewer rows or pinned runs."
        ) from None
    return data
