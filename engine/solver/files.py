"""Writing a model as MPS or LP text."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from engine.checks.errors import InputError
from engine.solver.modelling import Model


def write_model(model: Model, form: str, comments: Sequence[str]) -> str:
    """The model as PuLP writes it, below some lines of comment."""
    if form not in ("lp", "mps"):
        raise InputError(f"A model's format must be 'lp' or 'mps', not '{form}'.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        (model.problem.writeLP if form == "lp" else model.problem.writeMPS)(str(path))
        text = path.read_text(encoding="utf-8")
    mark = "\\" if form == "lp" else "*"
    return "".join(f"{mark} {comment}\n" for comment in comments) + text
