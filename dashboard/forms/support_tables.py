"""A support's numbers as tables to edit or upload, and back again. Nothing here knows Streamlit.

A table is a list of rows, in which None is an empty cell. A column for an element is keyed by the element's position,
since an element may be called "sense".
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine import InputError
from engine.supports import Support, support_from_dict
from engine.tables import Report, read_bounds, read_constraints, read_shape

Rows = list[dict[str, Any]]
Fields = dict[str, Any]
Elements = Sequence[str]

# A field that is given as numbers takes the place of the margin that would fit it.
_FITTED_BY = {"upper": "margin", "shape": "margin", "constraints": "budget_margin"}


@dataclass(frozen=True)
class Table:
    """One table of a support. `columns` come first, and a `wide` table then has one for each element."""

    noun: str
    advice: str
    columns: tuple[str, ...]
    to_rows: Callable[[Fields, Elements], Rows]
    to_fields: Callable[[Rows, Elements], Fields]
    read: Callable[..., tuple[Fields, Report]]
    wide: bool = False


def changed(support: Support, fields: Mapping[str, Any]) -> Support:
    """The support with some of its fields given as numbers. The rest stays as it was, fitted or given."""
    data = support.to_dict()
    for field in fields.keys() & _FITTED_BY.keys():
        data.pop(_FITTED_BY[field], None)
    return support_from_dict(data | dict(fields))


def _bounds(*sides: str, advice: str) -> Table:
    def to_rows(fields: Fields, elements: Elements) -> Rows:
        return [{"element": name} | {side: fields.get(side, {}).get(name) for side in sides} for name in elements]

    def to_fields(rows: Rows, elements: Elements) -> Fields:
        return {side: {row["element"]: row[side] for row in rows if row[side] is not None} for side in sides}

    return Table("bounds", advice, ("element", *sides), to_rows, to_fields, read_bounds)


def _constraint_rows(fields: Fields, elements: Elements) -> Rows:
    return [
        {"sense": row["sense"], "rhs": row["rhs"]} | _by_position(row["terms"], elements)
        for row in fields.get("constraints", [])
    ]


def _constraint_fields(rows: Rows, elements: Elements) -> Fields:
    constraints = []
    for number, row in enumerate(rows, 1):
        terms = {name: row[str(position)] for position, name in enumerate(elements) if row[str(position)]}
        if terms and (row["sense"] is None or row["rhs"] is None):
            raise InputError(f"Give constraint {number} a sense and a limit.")
        if terms:
            constraints.append({"terms": terms, "sense": row["sense"], "rhs": row["rhs"]})
    return {"constraints": constraints}


def _read_constraints(*args: Any, **kwargs: Any) -> tuple[Fields, Report]:
    rows, report = read_constraints(*args, **kwargs)
    return {"constraints": rows}, report


def _shape_rows(fields: Fields, elements: Elements) -> Rows:
    center, shape = fields.get("center", {}), fields.get("shape", {})
    return [
        {"element": name, "center": center.get(name)} | _by_position(shape.get(name, {}), elements) for name in elements
    ]


def _shape_fields(rows: Rows, elements: Elements) -> Fields:
    return {
        "center": {row["element"]: row["center"] for row in rows if row["center"] is not None},
        "shape": {row["element"]: {name: row[str(at)] or 0.0 for at, name in enumerate(elements)} for row in rows},
    }


def _read_shape(*args: Any, **kwargs: Any) -> tuple[Fields, Report]:
    fields, report = read_shape(*args, **kwargs)
    if "center" not in fields:
        report.assumptions.append("The file has no column 'center', so the center stays where it was.")
    return fields, report


def _by_position(values: Mapping[str, float], elements: Elements) -> dict[str, float | None]:
    return {str(position): values.get(name) for position, name in enumerate(elements)}


_BOUNDS = _bounds("lower", "upper", advice="The lowest and the highest that each cost can be.")
_CONSTRAINTS = Table(
    "constraints",
    "A row caps or fixes a weighted sum of costs. An empty cell counts as 0.",
    ("sense", "rhs"),
    _constraint_rows,
    _constraint_fields,
    _read_constraints,
    wide=True,
)
_SHAPE = Table(
    "shape",
    "The costs ξ with (ξ − center)ᵀ shape⁻¹ (ξ − center) ≤ 1. The shape is symmetric, like a covariance matrix, so "
    "change both cells of a pair.",
    ("element", "center"),
    _shape_rows,
    _shape_fields,
    _read_shape,
    wide=True,
)

TABLES: dict[str, tuple[Table, ...]] = {
    "unrestricted": (),
    "box": (_BOUNDS,),
    "polytope": (_CONSTRAINTS, _BOUNDS),
    "ellipsoid": (_SHAPE, _bounds("lower", advice="The lowest that each cost can be.")),
}
