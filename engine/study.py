"""A study: everything that defines one question, checked once."""

import copy
import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats
from engine.ball import Ball
from engine.checks import fields
from engine.checks.errors import InputError
from engine.checks.names import listing, match_names
from engine.problems import Problem, problem_from_dict
from engine.samples import checked_samples, samples_from_dict
from engine.supports import Region, Support, Unrestricted, support_from_dict

FORMAT = 1
_SETTINGS = ("alpha", "radius", "norm", "force_in", "force_out")
_SMALLEST_ALPHA = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Past costs, the decisions to choose among, and the distributions to guard against.

    `samples` has a row per observation and a column per element. `alpha` is the tail share, in (0, 1]. The
    distributions are those on `support` within Wasserstein distance `radius` of the samples, measured in `norm`.
    Every decision must hold the elements in `force_in`, and none of `force_out`.
    """

    samples: pd.DataFrame
    problem: Problem
    support: Support = field(default_factory=Unrestricted)
    alpha: float = 0.1
    radius: float = 0.0
    norm: float = math.inf
    force_in: Sequence[str] = ()
    force_out: Sequence[str] = ()

    elements: tuple[str, ...] = field(init=False)
    region: Region = field(init=False)

    def __post_init__(self) -> None:
        self._check({item.name for item in dataclasses.fields(self)})

    def _check(self, changed: set[str]) -> None:
        def store(**values: object) -> None:
            self.__dict__.update(values)

        if "samples" in changed:
            store(samples=checked_samples(self.samples))
            store(elements=tuple(self.samples.columns))
        store(alpha=_alpha(self.alpha), radius=fields.number(self.radius, "The radius", low=0), norm=_norm(self.norm))
        if not isinstance(self.problem, Problem) or not isinstance(self.support, Support):
            raise InputError("A study needs a problem such as Selection(3), and a support such as Box(margin=0.2).")
        if changed & {"samples", "problem"}:
            store(problem=self.problem.aligned(self.elements))
            self.problem.check_costs(self.costs.min(axis=0), "the samples")
        if changed & {"samples", "support"}:
            store(region=self.support.fit(self.elements, self.costs))
        self.problem.check_costs(self.region.lower, "the support's lower bounds")
        store(force_in=self._known(self.force_in, "force_in"), force_out=self._known(self.force_out, "force_out"))
        if both := [name for name in self.force_in if name in self.force_out]:
            raise InputError(f"An element can't be forced both in and out: {listing(both)}.")

    def _known(self, names: Iterable[str], what: str) -> tuple[str, ...]:
        given = dict.fromkeys(fields.name(name, f"An entry of {what}") for name in fields.sequence(names, what))
        return tuple(self.elements[position] for position in sorted(match_names(given, self.elements, what)))

    def __repr__(self) -> str:
        return (
            f"Study({self.problem.kind}, {len(self.samples)} samples of {len(self.elements)} elements, "
            f"{self.support.kind} support, alpha={self.alpha:g}, radius={self.radius:g}, norm={self.norm:g})"
        )

    @property
    def costs(self) -> Floats:
        """The samples as an array (N, n)."""
        return self.samples.to_numpy()

    @property
    def ball(self) -> Ball:
        return Ball(self.costs, self.region, self.alpha, self.norm)

    @property
    def nonnegative(self) -> bool:
        """Whether no sample has a negative cost, as the paper's approximation ratios need."""
        return bool(self.costs.min() >= 0)

    def flags(self, chosen: Iterable[str]) -> Flags:
        flags = np.zeros(len(self.elements), bool)
        flags[match_names(self._known(chosen, "the decision"), self.elements, "the decision")] = True
        return flags

    def indicator(self, chosen: Iterable[str]) -> Floats:
        """A decision's 0-1 vector."""
        return self.flags(chosen).astype(float)

    def violation(self, chosen: Flags) -> str | None:
        """Why this decision is not feasible, or None if it is."""
        if self.force_in or self.force_out:
            names = {self.elements[position] for position in np.flatnonzero(chosen)}
            if missing := [name for name in self.force_in if name not in names]:
                return f"it lacks {listing(missing)}, forced in"
            if barred := [name for name in self.force_out if name in names]:
                return f"it holds {listing(barred)}, forced out"
        return self.problem.violation(chosen)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. A support given by a margin is fitted anew to new samples."""
        fields.keys(changes, "The change to the study", [], ["samples", "problem", "support", *_SETTINGS])
        study = copy.copy(self)
        study.__dict__.update(changes)
        study._check(set(changes))
        return study

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a study file. Paths in it are relative to its folder."""
        return cls.from_dict(fields.parse_json(fields.read_bytes(Path(path))), folder=Path(path).parent)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], folder: str | Path | None = None) -> Self:
        """The study that a JSON object describes. Without a `folder`, any path in it is refused."""
        version = data.get("format", FORMAT) if isinstance(data, Mapping) else FORMAT
        if fields.whole_number(version, "The study's format", low=1) > FORMAT:
            raise InputError(f"This study has format {version}, and this Tailwise reads up to {FORMAT}: upgrade it.")
        data = fields.keys(data, "The study", ["samples", "problem"], ["format", "support", *_SETTINGS])
        return cls(
            samples_from_dict(data["samples"], folder),
            problem_from_dict(data["problem"], folder),
            support_from_dict(data["support"]) if "support" in data else Unrestricted(),
            **{key: data[key] for key in _SETTINGS if key in data},
        )

    def to_dict(self) -> dict[str, Any]:
        """The study as plain JSON that stands alone, with no paths."""
        forced = {"force_in": list(self.force_in), "force_out": list(self.force_out)}
        return {
            "format": FORMAT,
            "samples": {"elements": list(self.elements), "rows": self.costs.tolist()},
            "problem": self.problem.to_dict(),
            "support": self.support.to_dict(),
            "alpha": self.alpha,
            "radius": self.radius,
            "norm": "inf" if self.norm == math.inf else self.norm,
            **{key: names for key, names in forced.items() if names},
        }


def _alpha(value: object) -> float:
    alpha = fields.number(value, "The tail share alpha")
    if not 0 < alpha <= 1:
        raise InputError(f"The tail share alpha must be above 0 and at most 1 (0.1 is the worst 10%), not {alpha:g}.")
    if alpha < _SMALLEST_ALPHA:
        raise InputError(f"The tail share alpha must be at least {_SMALLEST_ALPHA:g}, not {alpha:g}.")
    return alpha


def _norm(value: object) -> float:
    if isinstance(value, str | float) and value in ("inf", math.inf):
        return math.inf
    return fields.number(value, 'The norm, if not "inf",', low=1)
