"""Matching users' names across files, and listing them in messages."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from engine.checks.errors import InputError

_WHOLE_NUMBER = re.compile(r"([+-]?\d+)\.0*")


def label(value: object) -> str:
    """A node, group, agent or task as text. Spreadsheets turn 66 into 66.0, so the two are one label."""
    text = unicodedata.normalize("NFC", str(value)).strip()
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else text


def loose(name: object) -> str:
    """What is left of a name once letter case, spaces and Unicode form are set aside."""
    return "".join(unicodedata.normalize("NFKC", label(name)).casefold().split())


def listing(names: Iterable[object], most: int = 5) -> str:
    """The first few names in quotes, and a count of the rest."""
    quoted = [f"'{name}'" for name in names]
    rest = len(quoted) - most
    return ", ".join(quoted[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def find_names(given: Iterable[str], known: Sequence[str]) -> list[int | None]:
    """Each given name's position in `known`: the same name, else the only loose match, else None."""
    exact = {name: position for position, name in enumerate(known)}
    given = list(given)
    if all(name in exact for name in given):
        return [exact[name] for name in given]
    alike = defaultdict(list)
    for position, name in enumerate(known):
        alike[loose(name)].append(position)
    only = {key: positions[0] for key, positions in alike.items() if len(positions) == 1}
    return [exact.get(name, only.get(loose(name))) for name in given]


def with_nearest(names: Sequence[str], known: Sequence[str], most: int = 5) -> str:
    """Unmatched names, each with the known name that is most like it."""

    def hinted(name: str) -> str:
        nearest = difflib.get_close_matches(name, known, n=1, cutoff=0.5)
        return f"'{name}' (nearest: '{nearest[0]}')" if nearest else f"'{name}'"

    rest = len(names) - most
    return ", ".join(map(hinted, names[:most])) + (f" and {rest:,} more" if rest > 0 else "")


def match_names(
    given: Iterable[str], known: Sequence[str], what: str, *, among: str = "the samples", complete: bool = False
) -> list[int]:
    """Each given name's position in `known`, or an error that lists the names that don't match.

    `what` is where the given names stand, such as "the weights". With `complete`, every known name must be given.
    """
    given = list(given)
    found = find_names(given, known)
    unknown = [name for name, position in zip(given, found, strict=True) if position is None]
    if unknown:
        raise InputError(f"These names in {what} are not in {among}: {with_nearest(unknown, known)}.")
    first: dict[int, str] = {}
    for name, position in zip(given, found, strict=True):
        assert position is not None
        if first.get(position) == name:
            raise InputError(f"In {what}, '{name}' is given twice.")
        if position in first:
            raise InputError(f"In {what}, '{first[position]}' and '{name}' both mean '{known[position]}'.")
        first[position] = name
    missing = [name for position, name in enumerate(known) if position not in first]
    if complete and missing:
        raise InputError(f"These names in {among} are missing from {what}: {listing(missing)}.")
    return list(first)
