"""What a recommendation holds, and its JSON."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd

from engine.analysis.recommendation.policy import Basis, Name
from engine.analysis.saved import from_json, to_json
from engine.analysis.validation.verdict import RIVALS, Comparison
from engine.checks.errors import InputError
from engine.checks.fields import keys
from engine.display import html_table
from engine.result import Result
from engine.study import Study

RECOMMENDED, TODAY = "recommended", "today"


@dataclass(frozen=True)
class Step:
    """A decision that was made without `rows`, and then charged for them. The `rivals` had the same rows to go on."""

    rows: tuple[int, ...]
    chosen: tuple[str, ...]
    choice: Name
    rivals: Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Unseen:
    """The bad days and the mean of all the steps' charges together, and their number."""

    cvar: float
    mean: float
    rows: int


@dataclass(frozen=True)
class Recent:
    """The charges on the last `rows` rows, and the mean that the rows before them led one to expect."""

    rows: int
    mean: float
    cvar: float
    expected: float


@dataclass(frozen=True, eq=False, repr=False)
class Recommendation:
    """The decision to take now, and how deciding this way did on rows not seen. Figures are in the study's own sign.

    Attributes:
        study: The study with the settings that were chosen, on all of its rows.
        result: The `Result` of solving it, whose elements are also `chosen`.
        settings: The fields of the study that were chosen: `radius`, and `scale` and `row_weights` unless given.
        choice: Which setting that is: the "full" radius, a "gentle" one, "none", or "fading" rows.
        basis: What the scale measures: each element's usual "size" or "swing", or what was "given".
        steps: The backtest. Each step's `chosen` was decided without its `rows`, and then charged for them.
        unseen: The `cvar` and `mean` of those charges, and their number of `rows`. None if the rows are too few.
        comparisons: The same rows under "saa", "mean" and "today", as in a `Validation`. A rival's `chosen` is that of
            the last step.
        recent: Where there is `drift`, the last `rows` rows' `mean` and `cvar`, and the mean that was `expected`.
        verdict: One short sentence.
        notes: The cautions that apply.
        ordered, today, seed: As given.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"contract": [5] * 30, "spot": [2, 3, 9] * 10})
        >>> study = engine.Study(prices, engine.Selection(1))
        >>> advice = engine.recommend(study, ordered=True)
        >>> advice.charges("mean").tail(3).tolist()
        [2.0, 3.0, 9.0]
        >>> engine.Recommendation.from_dict(advice.to_dict(), study).chosen
        ('contract',)
    """

    study: Study
    result: Result
    settings: Mapping[str, Any]
    choice: Name
    basis: Basis
    steps: tuple[Step, ...]
    unseen: Unseen | None
    comparisons: tuple[Comparison, ...]
    recent: Recent | None
    verdict: str
    notes: tuple[str, ...]
    ordered: bool
    today: tuple[str, ...] | None
    seed: int

    @property
    def chosen(self) -> tuple[str, ...]:
        return self.result.chosen

    @property
    def drift(self) -> bool:
        """Whether the later rows cost clearly more or less than the earlier ones led one to expect."""
        return self.recent is not None

    @property
    def asked(self) -> Study:
        """The study with its own row weights, by which the unseen rows are scored."""
        return self.study.replace(row_weights=None) if self.settings.get("row_weights") else self.study

    def charges(self, method: str = RECOMMENDED) -> "pd.Series[float]":
        """The total on each unseen row, by its position from 0: as recommended, or by "saa", "mean" or "today"."""
        if method not in (RECOMMENDED, *RIVALS) and (method != TODAY or self.today is None):
            raise InputError(f"This recommendation was not compared with '{method}'.")
        return charges_of(self.study, self.steps, method, self.today or ())

    def __repr__(self) -> str:
        return f"Recommendation({len(self.chosen)} elements, radius={self.study.radius:g}: {self.verdict})"

    def _repr_html_(self) -> str:
        facts = {"chosen": ", ".join(self.chosen), "verdict": self.verdict, "notes": " ".join(self.notes)}
        return html_table("Recommendation", facts)

    def to_dict(self) -> dict[str, Any]:
        """The recommendation as plain JSON, without the study."""
        plain = {field.name: to_json(getattr(self, field.name)) for field in fields(self)[2:]}
        return {"chosen": list(self.chosen), **plain, "drift": self.drift, "result": self.result.to_dict()}

    @classmethod
    def from_dict(cls, data: object, study: Study) -> Self:
        """Read back what `to_dict` wrote, for the study that was asked. Raises InputError if it is damaged."""
        what, own = "The recommendation", [field.name for field in fields(cls)[2:]]
        saved = keys(data, what, [*own, "result"], ["chosen", "drift"])
        settings = keys(saved["settings"], f"{what}'s settings", ["radius"], ["scale", "row_weights"])
        result = Result.from_dict(saved["result"], study.elements)
        found = from_json(cls, {key: saved[key] for key in own}, what, study=study.replace(**settings), result=result)
        found._check()
        return found

    def _check(self) -> None:
        rows = [row for step in self.steps for row in step.rows]
        rivals = [*RIVALS, *([] if self.today is None else [TODAY])]
        if not (
            len(set(rows)) == len(rows) == (self.unseen.rows if self.unseen else 0)
            and bool(rows) == (self.unseen is not None)
            and max(rows, default=0) < len(self.study.costs)
            and all(step.rows and step.rivals.keys() == RIVALS.keys() for step in self.steps)
            and [each.method for each in self.comparisons] == (rivals if rows else [])
        ):
            raise InputError("The recommendation's backtest does not fit its study.")
        for method in (RECOMMENDED, *rivals):
            self.charges(method)


def charges_of(
    study: Study, steps: Sequence[Step], method: str = RECOMMENDED, today: Iterable[str] = ()
) -> "pd.Series[float]":
    totals = np.full(len(study.costs), np.nan)
    for step in steps:
        chosen = {RECOMMENDED: step.chosen, TODAY: today, **step.rivals}[method]
        totals[list(step.rows)] = study.values[list(step.rows)][:, study.flags(chosen)].sum(axis=1)
    return pd.Series(totals, name=method).dropna()
