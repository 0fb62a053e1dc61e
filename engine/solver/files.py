"""Reading and writing models as MPS and LP text."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from engine.errors import InputError
from engine.rows import RowBlock
from engine.solver.modelling import Model, Program

FORMATS = ("lp", "mps")


def read_model(text: str, form: str) -> tuple[Program, list[str], list[str]]:
    """A model's feasible set, without its objective, and the names of its columns and rows."""
    highs, complaints = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.cbLogging.subscribe(lambda event: complaints.append(event.message))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        path.write_text("\n".join(text.lstrip("\ufeff").splitlines()) + "\n", encoding="utf-8", errors="replace")
        try:
            status = highs.readModel(str(path))
            model = highs.getLp()
            columns, rows = list(model.col_names_), list(model.row_names_)
        except (RuntimeError, ValueError, IndexError):
            raise InputError(f"The model can't be read as an {form.upper()} file.") from None
    # HiGHS only warns when it skips an entry, and a model that is read in part is another model.
    faults = [line for line in complaints if line.startswith("ERROR") or _skips(line)]
    if status == highspy.HighsStatus.kError or faults or not columns:
        cause = faults[0].split(":", 1)[1].replace(str(path), "it") if faults else "no variables were found in it"
        raise InputError(f"The model can't be read as an {form.upper()} file: {' '.join(cause.split())}.")
    kinds = np.array([int(kind) for kind in model.integrality_] or [0] * len(columns))
    if (kinds > 1).any():
        raise InputError(f"The model's variable '{columns[np.argmax(kinds > 1)]}' is semi-continuous: not supported.")
    entries = model.a_matrix_
    matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape=(model.num_row_, len(columns)))
    block = RowBlock(matrix.tocsr(), np.array(model.row_lower_), np.array(model.row_upper_))
    bounds = np.array(model.col_lower_), np.array(model.col_upper_)
    names = rows or [str(number + 1) for number in range(len(block))]
    return Program(np.zeros(len(columns)), *bounds, kinds == 1, block), columns, names


def _skips(line: str) -> bool:
    return line.startswith("WARNING") and any(sign in line for sign in ("not defined", "undefined", "duplicate"))


def write_model(model: Model, form: str, comments: Sequence[str]) -> str:
    """The model as PuLP writes it, below some lines of comment."""
    if form not in FORMATS:
        raise InputError(f"A model's format must be 'lp' or 'mps', not '{form}'.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        (model.problem.writeLP if form == "lp" else model.problem.writeMPS)(str(path))
        text = path.read_text(encoding="utf-8")
    mark = "\\" if form == "lp" else "*"
    return "".join(f"{mark} {comment}\n" for comment in comments) + text
