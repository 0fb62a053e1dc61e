"""A model written elsewhere, as MPS or LP text."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from engine.checks import fields
from engine.checks.errors import InputError
from engine.solver.files import FORMATS, read_model
from engine.solver.modelling import Program
from engine.tables import decode_text

_SIGNS = {"mps": r"(?m)(^|\r)ROWS\s", "lp": r"(?im)(^|\r) *(subject to|such that|s\.t\.|st)\s"}


@dataclass(frozen=True)
class ModelFile(fields.Record):
    """The `text` of a model whose `format` is "mps" or "lp". Its objective is ignored."""

    format: str
    text: str

    def __post_init__(self) -> None:
        if not isinstance(self.format, str) or self.format not in FORMATS:
            raise InputError(f"A model's format must be 'mps' or 'lp', not {fields.shown(self.format)}.")
        if not isinstance(self.text, str):
            raise InputError(f"A model's text must be text, not {fields.shown(self.text)}.")

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls.from_upload(path.name, fields.read_bytes(path))

    @classmethod
    def from_upload(cls, name: str, content: bytes) -> Self:
        """A file's bytes as a model, in the format that its name ends with or else that its text shows."""
        try:
            text = decode_text(content)
        except InputError:
            raise InputError("A model must be MPS or LP text. If this file is compressed, unpack it first.") from None
        form = name.rpartition(".")[2].lower()
        if form not in FORMATS:
            form = next((known for known, sign in _SIGNS.items() if re.search(sign, text)), form)
        return cls(form, text)

    @cached_property
    def _read(self) -> tuple[Program, list[str], list[str]]:
        return read_model(self.text, self.format)

    @property
    def parsed(self) -> tuple[Program, list[str], list[str]]:
        """The feasible set, and the names of its columns and rows."""
        program, columns, rows = self._read
        return replace(program, cost=0 * program.cost), columns, rows

    @property
    def has_objective(self) -> bool:
        """Whether the text gives any variable a cost, which is ignored."""
        return bool(self._read[0].cost.any())
