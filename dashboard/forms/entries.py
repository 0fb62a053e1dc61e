"""What a form holds, as plain JSON: a value for each field, and for each column of a table its cells by element."""

from collections.abc import Mapping
from typing import Any

from engine import InputError

Entries = dict[str, Any]

# A shape is a type, [shape] for a list, {str: shape} for cells by name, or {field: shape} for a record.
Shapes = Mapping[str, Any]
NUMBERS, NAMES = {str: float}, {str: str}
CONSTRAINTS = [{"terms": NUMBERS, "sense": str, "rhs": float}]


class IncompleteError(InputError):
    """Nothing is wrong, but the form is not filled in yet."""


def well_formed(saved: object, shapes: Shapes) -> Entries:
    """The entries that have their shapes. Drafts also come back from uploaded files, which may hold anything."""
    found = saved if isinstance(saved, dict) else {}
    return {
        name: each for name, each in found.items() if name in shapes and (each is None or _fits(each, shapes[name]))
    }


def _fits(value: Any, shape: Any) -> bool:
    match shape, value:
        case [each], list():
            return all(item is not None and _fits(item, each) for item in value)
        case dict(), dict() if str in shape:
            return all(_fits(cell, shape[str]) for cell in value.values())
        case dict(), dict():
            return value.keys() == shape.keys() and all(_fits(value[name], shape[name]) for name in shape)
        case type(), None:
            return True
    if shape is float:
        return type(value) in (int, float) and abs(value) < 1e300
    return type(value) is shape and (shape is not int or 0 <= value < 2**53)


def merged(*layers: Mapping[str, Any]) -> Entries:
    """Later layers win, cell by cell."""
    entries: Entries = {}
    for name, value in (item for layer in layers for item in layer.items()):
        below = entries.get(name)
        entries[name] = below | value if isinstance(below, dict) and isinstance(value, dict) else value
    return entries


def as_columns(pairs: Mapping[str, tuple[str, str]] | None, first: str, second: str) -> Entries:
    """The reverse of `Draft.pairs`."""
    ends = enumerate((first, second)) if pairs else ()
    return {name: {element: pair[end] for element, pair in (pairs or {}).items()} for end, name in ends}
