"""A model written elsewhere, as MPS or LP text."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from engine import fields
from engine.errors import InputError
from engine.solver.files import FORMATS, read_model
from engine.solver.modelling import Program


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
        """A file's bytes as a model, in the format that its name ends with."""
        try:
            text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
        return cls(name.rpartition(".")[2].lower(), text)

    @cached_property
    def parsed(self) -> tuple[Program, list[str], list[str]]:
        """The feasible set, and the names of its columns and rows."""
        return read_model(self.text, self.format)
