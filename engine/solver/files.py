"""Reading and writing models as MPS and LP text."""

import re
import tempfile
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from engine.checks.errors import InputError
from engine.rows import RowBlock
from engine.solver.modelling import Model, Program

FORMATS = ("lp", "mps")

_LOSSES = ("not defined", "undefined", "duplicate", "same name", "constant on the left")
"""HiGHS only warns of these, and a model that is read in part is another model."""
_SPACES = str.maketrans("\xa0\u2007\u2009\u202f\u3000", "     ", "\u200b\ufeff")
_LP_SIGNS = str.maketrans({"−": "-", "≤": "<=", "≥": ">="})
_MPS_HEADINGS = {"NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
"""The sections whose first line has more than one word."""


def read_model(text: str, form: str) -> tuple[Program, list[str], list[str]]:
    """A model's feasible set, without its objective, and the names of its columns and rows."""
    lines = _plain_lines(text, form)
    highs, complaints = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.cbLogging.subscribe(lambda event: complaints.append(event.message))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="replace")
        try:
            status = highs.readModel(str(path))
            model = highs.getLp()
            columns, rows = list(model.col_names_), list(model.row_names_)
        except (RuntimeError, ValueError, IndexError):
            raise InputError(f"The model can't be read as an {form.upper()} file.") from None
    faults = [line for line in complaints if line.startswith("ERROR") or _skips(line)]
    if faults:
        cause: str | None = _in_words(faults[0].replace(str(path), "it"))
    elif status == highspy.HighsStatus.kError or not columns:
        cause = "no variables were found in it"
    else:
        cause = _slip_in_mps(lines, columns) if form == "mps" else _slip_in_lp(columns)
    if cause:
        raise InputError(f"The model can't be read as an {form.upper()} file: {cause}.")
    kinds = np.array([int(kind) for kind in model.integrality_] or [0] * len(columns))
    if (kinds > 1).any():
        raise InputError(f"The model's variable '{columns[np.argmax(kinds > 1)]}' is semi-continuous: not supported.")
    entries = model.a_matrix_
    matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape=(model.num_row_, len(columns)))
    block = RowBlock(matrix.tocsr(), np.array(model.row_lower_), np.array(model.row_upper_))
    bounds = np.array(model.col_lower_), np.array(model.col_upper_)
    names = rows or [str(number + 1) for number in range(len(block))]
    return Program(np.array(model.col_cost_), *bounds, kinds == 1, block), columns, names


def _skips(line: str) -> bool:
    return line.startswith("WARNING") and any(sign in line for sign in _LOSSES)


def _plain_lines(text: str, form: str) -> list[str]:
    """Without the characters of pasted text, which HiGHS would take for part of a new variable's name."""
    text = unicodedata.normalize("NFC", text).translate(_SPACES)
    if not text.strip():
        raise InputError(f"The model can't be read as an {form.upper()} file: it is empty.")
    text = text.translate(_LP_SIGNS) if form == "lp" else re.sub(r"(?<=\s)−(?=[\d.])", "-", text)
    return text.splitlines()


def _in_words(complaint: str) -> str:
    """One line for a message that HiGHS draws over several, with arrows."""
    cause = " ".join(complaint.partition("\n")[0].partition(":")[2].split()).rstrip(".")[:300]
    place, advice = re.search(r"--> it:(\d+)", complaint), re.search(r"= help: (.*)", complaint)
    return (f"in line {place[1]}, " if place else "") + cause + (f"; {advice[1][:300]}" if advice else "")


def _slip_in_lp(columns: list[str]) -> str | None:
    """Brackets may be part of a name, so 2 (a + b) has the variables '(a' and 'b)'."""
    odd = [name for name in columns if name.count("(") != name.count(")")]
    return f"brackets don't group terms, and '{odd[0]}' would be a variable; multiply them out" if odd else None


def _slip_in_mps(lines: list[str], columns: list[str]) -> str | None:
    """What HiGHS passes over in silence: a row's name with no value after it, and a bound on a mistyped name."""
    section, declared = "", set()
    for number, line in enumerate(lines, 1):
        cells = re.split(r"\s\$(?:\s|$)", line)[0].split()
        if not cells or cells[0].startswith("*") or "'MARKER'" in cells:
            continue
        if len(cells) == 1 or (cells[0].upper() in _MPS_HEADINGS and not line[0].isspace()):
            section = cells[0].upper()
            if section == "ENDATA":
                break
        elif section in ("COLUMNS", "RHS", "RANGES"):
            if not re.fullmatch(r"(?i)[-+]?([\d.]+([ed][-+]?\d+)?|inf(inity)?)", cells[-1]):
                return f"line {number} ends with '{cells[-1][:60]}', where a number is needed"
            if section == "COLUMNS":
                declared.add(cells[0])
    unknown = [name for name in columns if name.partition(" ")[0] not in declared]
    return f"the variable '{unknown[0]}' is not in its COLUMNS section" if unknown else None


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
