"""What the user has entered about the problem, complete or not, and for every kind that they have tried."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.session import Work
from dashboard.widgets import state
from engine import InputError
from engine.checks.names import listing
from engine.problems import Problem


class IncompleteError(InputError):
    """Nothing is wrong, but the form is not filled in yet."""


@dataclass(frozen=True)
class Form:
    kind: str
    title: str
    summary: str
    draw: Callable[["Draft"], None]
    build: Callable[["Draft"], Problem]
    entries: Callable[[Any], dict[str, Any]]
    """The draft's entries for a problem of this kind: the reverse of `build`."""


@dataclass(eq=False)
class Draft:
    """`entries` holds a value for each field, and for each column of a table its cells by element."""

    work: Work
    form: Form
    elements: tuple[str, ...]
    entries: dict[str, Any] = field(default_factory=dict)
    version: int = 0
    """Raised when a table is filled from elsewhere, so that its editor starts again."""
    problem: Problem | None = None
    error: InputError | None = None

    def enter(self, **entries: Any) -> None:
        """Keep these entries, and make the work's problem what the form now says: none, if it is unfinished."""
        self.entries |= entries
        try:
            problem, self.error = self.form.build(self), None
        except InputError as error:
            problem, self.error = None, error
        self.work.change(problem=problem)
        self.problem = self.work.inputs.problem

    def fill(self, entries: Mapping[str, Any]) -> None:
        self.version += 1
        self.enter(**entries)

    def key(self, name: str) -> str:
        return f"problem-{name}-{self.work.generation}-{self.work.data.version}-{self.version}"

    def bound(self, name: str, default: Any = None) -> dict[str, Any]:
        """Arguments for a widget that shows an entry."""
        return state.bound(
            f"problem-{name}", self.entries.get(name, default), lambda value: self.enter(**{name: value})
        )

    def need(self, name: str, prompt: str) -> Any:
        if self.entries.get(name) is None:
            raise IncompleteError(prompt)
        return self.entries[name]

    def column(self, name: str) -> dict[str, Any]:
        """A column's cells, each of which must be filled."""
        cells = self.entries.get(name, {})
        if blank := [element for element in self.elements if cells.get(element) in (None, "")]:
            which = "each element" if len(blank) == len(self.elements) else listing(blank)
            raise IncompleteError(f"Fill in '{name}' for {which}, or upload the table.")
        return {element: cells[element] for element in self.elements}

    def pairs(self, first: str, second: str) -> dict[str, tuple[str, str]]:
        firsts, seconds = self.column(first), self.column(second)
        return {element: (firsts[element], seconds[element]) for element in self.elements}


def as_columns(pairs: Mapping[str, tuple[str, str]], first: str, second: str) -> dict[str, Any]:
    """The reverse of `Draft.pairs`."""
    return {name: {element: pair[end] for element, pair in pairs.items()} for end, name in enumerate((first, second))}
