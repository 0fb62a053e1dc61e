"""What the server holds for one browser tab."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dashboard.jobs import Job
from dashboard.session.work import Work

T = TypeVar("T")


@dataclass(eq=False)
class Tab:
    """The work, its jobs by name, and what pages hold that is not worth saving."""

    work: Work
    jobs: dict[str, Job] = field(default_factory=dict)
    _held: dict[object, tuple[object, Any]] = field(default_factory=dict)

    def cached(self, name: object, depends: object, make: Callable[[], T]) -> T:
        """What `make` gave last, until `depends` changes or other work is opened."""
        depends = (self.work.generation, depends)
        if name not in self._held or self._held[name][0] != depends:
            self._held[name] = (depends, make())
        value: T = self._held[name][1]
        return value
