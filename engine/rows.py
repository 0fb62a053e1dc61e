"""Linear rows over named elements: constraints on a decision, or on the costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from engine.arrays import Floats
from engine.checks import fields
from engine.checks.errors import InputError
from engine.checks.names import match_names


@dataclass(frozen=True)
class Row(fields.Record):
    """Σ terms[name] · name, compared by `sense` ("<=", ">=" or "=") with `rhs`."""

    terms: Mapping[str, float]
    sense: str
    rhs: float

    def __post_init__(self) -> None:
        if not isinstance(self.sense, str) or self.sense not in ("<=", ">=", "="):
            raise InputError(f"A constraint's sense must be '<=', '>=' or '=', not {fields.shown(self.sense)}.")
        self._store(
            terms=fields.by_name(self.terms, "A constraint's terms", fields.number),
            rhs=fields.number(self.rhs, "A constraint's right-hand side"),
        )


@dataclass(frozen=True)
class RowBlock:
    """Rows as arrays: lower ≤ matrix · v ≤ upper."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    @classmethod
    def stacked(cls, blocks: Sequence["RowBlock"], width: int) -> "RowBlock":
        """One block below another, each widened by empty columns."""
        parts = [block.matrix for block in blocks]
        wide = [sparse.csr_array((part.data, part.indices, part.indptr), (part.shape[0], width)) for part in parts]
        lower, upper = (np.concatenate([getattr(block, side) for block in blocks]) for side in ("lower", "upper"))
        return cls(sparse.vstack(wide, format="csr"), lower, upper)

    def __len__(self) -> int:
        return len(self.lower)

    def excess(self, points: Floats) -> Floats:
        """How far each of the points (m, n) breaks each row, as a share of the row's terms. Shape (m, rows)."""
        activity, size = points @ self.matrix.T, abs(points) @ abs(self.matrix.T)
        excess: Floats = np.maximum(self.lower - activity, activity - self.upper) / np.maximum(size, 1e-150)
        return excess


def checked_rows(rows: object) -> tuple[Row, ...]:
    listed = fields.sequence(rows, "The constraints")
    return tuple(fields.record(Row, row, f"Constraint {number}") for number, row in enumerate(listed, 1))


def block_of(rows: Sequence[Row], elements: tuple[str, ...]) -> RowBlock:
    """Named rows as arrays, a column per element."""
    columns = [match_names(row.terms, elements, f"constraint {number}") for number, row in enumerate(rows, 1)]
    entries = (
        np.array([value for row in rows for value in row.terms.values()], float),
        np.array([column for row in columns for column in row], int),
        np.cumsum([0, *map(len, columns)]),
    )
    return RowBlock(
        sparse.csr_array(entries, shape=(len(rows), len(elements))),
        np.array([-np.inf if row.sense == "<=" else row.rhs for row in rows], float),
        np.array([np.inf if row.sense == ">=" else row.rhs for row in rows], float),
    )
