"""Frozen dataclasses of plain values to JSON, and back with every value checked against its annotation."""

import dataclasses
import math
from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, cast, get_args, get_origin, get_type_hints

from engine.checks import fields
from engine.checks.errors import InputError

T = TypeVar("T")


def to_json(value: object) -> Any:
    if dataclasses.is_dataclass(value):
        return {field.name: to_json(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    return [to_json(item) for item in value] if isinstance(value, tuple | list) else value


def from_json(cls: type[T], data: object, what: str, **known: object) -> T:
    """An instance of a dataclass. Fields that are `known` are not read, and those with a default may be missing."""
    wanted = [field for field in dataclasses.fields(cast(Any, cls)) if field.name not in known]
    required = [field.name for field in wanted if field.default is dataclasses.MISSING]
    saved, hints = fields.keys(data, what, required, [field.name for field in wanted]), get_type_hints(cls)
    return cls(**known, **{key: _read(hints[key], value, f"{what}'s {key}") for key, value in saved.items()})


def _read(hint: Any, value: Any, what: str) -> Any:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is UnionType and NoneType in parts:
        return None if value is None else _read(parts[0], value, what)
    if origin is tuple:
        items = fields.sequence(value, what)
        if parts[-1] is Ellipsis or len(items) == len(parts):
            return tuple(_read(parts[0], item, what) for item in items)
    elif origin is Mapping:
        return fields.by_name(value, what, lambda item, _: _read(parts[1], item, what))
    elif isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return from_json(hint, value, what)
    elif hint is int:
        return fields.whole_number(value, what)
    elif hint is float:
        # A sum of costs may be larger than any one cost that a study takes.
        return float(value) if isinstance(value, float) and math.isfinite(value) else fields.number(value, what)
    elif hint is Any or (value in parts if origin is Literal else isinstance(value, hint)):
        return value
    raise InputError(f"{what} cannot be {fields.shown(value)}.")
