"""The work's inputs, by the names that the user knows."""

from collections.abc import Iterable

_NAMES = {
    "problem": "question",
    "support": "limits",
    "alpha": "tail share",
    "force_in": "forced elements",
    "force_out": "forced elements",
    "ordered": "order of the rows",
    "today": "today's decision",
}


def inputs_in_words(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(_NAMES.get(name, name.replace("_", " ")) for name in names))


def what_was_replaced(old: str, new: str, set_aside: Iterable[str]) -> str:
    words = f"{new} was read anew." if old == new else f"{new} took the place of {old}."
    lost = inputs_in_words(name for name in set_aside if name != "radius")
    return f"{words} Set aside: {lost}." if lost else words
