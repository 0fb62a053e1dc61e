"""What was computed, tied to the inputs that it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from engine import InputError, Result, Study

T = TypeVar("T")

Scope = Literal["solve", "sweep", "validation", "recommendation"]
"""What something depends on. A solve: the samples and every input. A sweep: not the radius. A validation: the test
rows too. A recommendation: all the rows, their order, today's decision, and the inputs that it does not choose."""

MOST_PINS = 20
LONGEST_NAME = 60


@dataclass(frozen=True)
class Stamp:
    """The inputs at one moment, by name. Stamps are cheap to compare, since rows count by version, not by content."""

    scope: Scope
    values: Mapping[str, object]


@dataclass(frozen=True, eq=False)
class Stamped(Generic[T]):
    """Something computed, with the study and the inputs that it came from. See `Work.is_stale`."""

    value: T
    study: Study
    stamp: Stamp
    options: Mapping[str, Any] = field(default_factory=dict)  # A method's own, such as an anchor.


@dataclass(frozen=True, eq=False)
class Sweep:
    """One method's results by radius."""

    results: Mapping[float, Result] = field(default_factory=dict)

    def in_order(self) -> list[Result]:
        return [self.results[radius] for radius in sorted(self.results)]


@dataclass(frozen=True, eq=False)
class Pin:
    """A result with all that it came from. `source` names its samples, and `options` are its method's."""

    name: str
    study: Study
    result: Result
    source: str
    unit: str
    options: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("Give the run a name.")
        if len(self.name) > LONGEST_NAME:
            raise InputError(f"A run's name can have at most {LONGEST_NAME} characters.")
