"""What a method returns: a decision, its true worst case, and what is proven about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, get_args

import numpy as np

from engine.arrays import Floats, Indices
from engine.checks import fields
from engine.checks.errors import InputError
from engine.run import Status
from engine.supports.base import Region, Tail, named

_FIGURES = ("seconds", "radius", "objective", "worst_case_cvar", "empirical_cvar", "mean")
_CLAIMS = ("lower_bound", "gap", "guarantee")


@dataclass(frozen=True, eq=False)
class WorstCase:
    """A worst distribution as m moves: `masses[k]` goes from sample `samples[k]` to `points[k]`. The rest stays."""

    samples: Indices
    masses: Floats
    points: Floats

    @classmethod
    def of_tail(cls, tail: Tail, alpha: float, region: Region) -> Self:
        """One move per sample. Averaging a sample's moves keeps their cost, and is no farther and in the support."""
        moved = np.flatnonzero((tail.distances > 0) & (tail.weights > 0))
        moved = moved[np.argsort(tail.samples[moved])]
        samples, firsts, move = np.unique(tail.samples[moved], return_index=True, return_inverse=True)
        weights = np.bincount(move, tail.weights[moved])
        points = np.add.reduceat((tail.weights[moved] / weights[move])[:, None] * tail.points[moved], firsts)
        return cls(samples, alpha * weights.astype(float), points.clip(region.lower, region.upper))


@dataclass(frozen=True, eq=False)
class Result:
    """A decision and its figures. docs/reference.md describes each field."""

    method: str
    status: Status
    seconds: float
    radius: float
    chosen: tuple[str, ...]
    objective: float
    worst_case_cvar: float
    lower_bound: float | None
    gap: float | None
    guarantee: float | None
    empirical_cvar: float
    mean: float
    worst_case: WorstCase = field(repr=False)
    elements: tuple[str, ...] = field(repr=False)
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON."""
        moves = zip(self.worst_case.samples, self.worst_case.masses, self.worst_case.points, strict=True)
        return {
            "method": self.method,
            "status": self.status,
            "chosen": list(self.chosen),
            **{key: getattr(self, key) for key in (*_FIGURES, *_CLAIMS)},
            "notes": list(self.notes),
            "details": dict(self.details),
            "worst_case": [
                {"sample": int(sample), "probability": float(mass), "costs": named(self.elements, point)}
                for sample, mass, point in moves
            ],
        }

    @classmethod
    def from_dict(cls, data: object, elements: Sequence[str]) -> Self:
        """Read back what `to_dict` wrote, for a study with these elements."""
        required = ["method", "status", "chosen", "worst_case", *_FIGURES, *_CLAIMS]
        saved, elements = fields.keys(data, "A result", required, ["notes", "details"]), tuple(elements)
        if saved["status"] not in get_args(Status):
            raise InputError(f"A result has the unknown status {fields.shown(saved['status'])}.")
        chosen = dict.fromkeys(_texts(saved["chosen"], "A result's decision"), 1.0)
        flags = fields.vector(chosen, elements, "a result's decision", np.zeros(len(elements)))
        figures: dict[str, Any] = {
            key: None if key in _CLAIMS and saved[key] is None else fields.number(saved[key], f"A result's {key}")
            for key in (*_FIGURES, *_CLAIMS)
        }
        return cls(
            method=fields.name(saved["method"], "A result's method"),
            status=saved["status"],
            chosen=tuple(elements[position] for position in np.flatnonzero(flags)),
            worst_case=_moves(saved["worst_case"], elements),
            elements=elements,
            notes=_texts(saved.get("notes", ()), "A result's notes"),
            details=fields.by_name(saved.get("details", {}), "A result's details", lambda value, _: value),
            **figures,
        )


def _texts(values: object, what: str) -> tuple[str, ...]:
    return tuple(fields.name(value, what) for value in fields.sequence(values, what))


def _moves(saved: object, elements: tuple[str, ...]) -> WorstCase:
    listed = fields.sequence(saved, "A result's worst case")
    moves = [fields.keys(move, "A move of the worst case", ["sample", "probability", "costs"]) for move in listed]
    costs = (fields.by_name(move["costs"], "A move's costs", fields.number) for move in moves)
    samples = [fields.whole_number(move["sample"], "A move's sample") for move in moves]
    if max(samples, default=0) >= 2**31:
        raise InputError("A move of the worst case starts from a sample that does not exist.")
    return WorstCase(
        np.array(samples, np.intp),
        np.array([fields.number(move["probability"], "A move's probability", low=0) for move in moves]),
        np.array([fields.vector(point, elements, "a move's costs") for point in costs]).reshape(-1, len(elements)),
    )
