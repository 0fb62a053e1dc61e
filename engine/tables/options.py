"""The settings with which a user overrides what the reader would work out by itself."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from engine.checks import limits
from engine.checks.errors import InputError
from engine.checks.names import with_nearest

LAYOUTS = ("wide", "transposed", "long", "hourly")
MISSING = ("refuse", "drop-rows", "drop-elements")


@dataclass(frozen=True)
class Options:
    """None means "work it out". Rows are numbered from 1, as in a spreadsheet. docs/input.md explains each."""

    layout: str = "wide"
    sheet: str | None = None
    missing: str = "refuse"
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    day_first: bool | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    drop_columns: tuple[str, ...] = ()
    keep_columns: tuple[str, ...] = ()
    drop_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            fits, wanted = _RULES[option.name]
            if not ((value is None and option.default is None) or fits(value)):
                raise InputError(f"The reading option '{option.name}' must be {wanted}, not {value!r:.60}.")
            if isinstance(value, list):
                object.__setattr__(self, option.name, tuple(value))

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "Options":
        unknown = [name for name in keywords if name not in _RULES]
        if unknown:
            raise InputError(f"There is no such reading option: {with_nearest(unknown, list(_RULES))}.")
        return cls(**keywords)


def row_numbers(text: str) -> tuple[int, ...]:
    """The rows that a text such as "3, 7-9" lists."""
    rows: list[int] = []
    for part in re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").split():
        span = re.fullmatch(r"(\d{1,8})(?:-(\d{1,8}))?", part)
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not 1 <= first <= last or len(rows) + last - first >= limits.CELLS:
            raise InputError(f"'{part[:40]}' is not a row or a range of rows. Write them like this: 3, 7-9.")
        rows.extend(range(first, last + 1))
    return tuple(rows)


_Rule = tuple[Callable[[Any], bool], str]


def _one_of(*choices: str) -> _Rule:
    return lambda value: isinstance(value, str) and value in choices, " or ".join(map(repr, choices))


def _list_of(fits: Callable[[Any], bool], wanted: str) -> _Rule:
    return lambda value: isinstance(value, list | tuple) and all(map(fits, value)), f"a list of {wanted}"


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_row(value: object, first: int = 1) -> bool:
    return type(value) is int and value >= first


def _is_separator(value: object) -> bool:
    return isinstance(value, str) and (value == "none" or (len(value) == 1 and value not in '"\r\n\0'))


def _is_roles(value: object) -> bool:
    return isinstance(value, Mapping) and all(map(_is_text, [*value, *value.values()]))


_RULES: dict[str, _Rule] = {
    "layout": _one_of(*LAYOUTS),
    "sheet": (_is_text, "a sheet's name"),
    "missing": _one_of(*MISSING),
    "encoding": (_is_text, "an encoding's name, such as 'cp1252'"),
    "separator": (_is_separator, "one character, or 'none' for a single column"),
    "decimal": _one_of(".", ","),
    "header_row": (lambda value: _is_row(value, first=0), "a row's number, or 0 for no header"),
    "day_first": (lambda value: isinstance(value, bool), "true or false"),
    "columns": (_is_roles, "a column's name for each role, such as {'cost': 'Price'}"),
    "drop_columns": _list_of(_is_text, "column names"),
    "keep_columns": _list_of(_is_text, "column names"),
    "drop_rows": _list_of(_is_row, "row numbers from 1"),
    "keep_rows": _list_of(_is_row, "row numbers from 1"),
}
