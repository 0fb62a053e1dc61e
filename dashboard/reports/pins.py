"""How pinned runs compare."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.quantiles import Curve, quantile_curves
from dashboard.reports.comparison import DEFAULT_LEVEL
from dashboard.session import Pin, Scoring
from dashboard.wording.settings import NONE, method_in_words, settings_of
from dashboard.wording.summary import figures
from dashboard.wording.text import count, number
from engine import Study
from engine.analysis.scoring import quantile
from engine.checks.names import find_names, listing

_MOST_LISTED = 12


def unused_name(pins: Sequence[Pin]) -> str:
    taken = {pin.name for pin in pins}
    return next(name for step in range(len(pins) + 1) if (name := f"Run {len(pins) + 1 + step}") not in taken)


def came_and_went(before: Sequence[str], after: Sequence[str]) -> tuple[list[str], list[str]]:
    """The elements that only `after` has, and those that only `before` has."""
    had, has = set(before), set(after)
    return [name for name in after if name not in had], [name for name in before if name not in has]


def same_samples(one: Study, other: Study) -> bool:
    return one.costs is other.costs or (one.elements == other.elements and np.array_equal(one.costs, other.costs))


class Comparison:
    """Pinned runs side by side. The first is the base, and all are scored on the same rows where they can be."""

    def __init__(self, pins: Sequence[Pin], scoring: Scoring, unit: str) -> None:
        self.pins, self.scoring, self.unit = pins, scoring, unit
        scored = [pin for pin in pins if None not in find_names(pin.result.chosen, scoring.scorer.elements)]
        self.costs = dict(zip(scored, scoring.scorer.costs([pin.result.chosen for pin in scored]), strict=True))
        self._settings = first, *others = _settings(pins)
        self._shared = {label: text for label, text in first.items() if all(each[label] == text for each in others)}

    def table(self, most_listed: int = _MOST_LISTED) -> pd.DataFrame:
        """Text, a column a run: the settings that differ, the figures, and the elements that came and went."""
        columns = [
            {label: text for label, text in settings.items() if label not in self._shared}
            | self._figures(pin)
            | self._changes(pin, most_listed)
            for pin, settings in zip(self.pins, self._settings, strict=True)
        ]
        return pd.DataFrame(dict(zip([pin.name for pin in self.pins], columns, strict=True)))

    def in_common(self) -> str:
        """The settings that the table leaves out, because every run has them."""
        shared = [f"{label}: {text}" for label, text in self._shared.items() if text != NONE]
        return f"The same in every run. {'. '.join(shared)}." if shared else ""

    def chart(self) -> go.Figure | None:
        """The quantile curve of each run that can be scored."""
        curves = [Curve(pin.name, pin.result.method, costs) for pin, costs in self.costs.items()]
        return (
            quantile_curves(curves, scored_on=self.scored_on(), unit=self.unit, level=DEFAULT_LEVEL) if curves else None
        )

    def scored_on(self) -> str:
        """Which rows give the curves, and for which runs they are missing or not new."""
        sentences = [f"{self.scoring.label}."]
        if missing := [pin.name for pin in self.pins if pin not in self.costs]:
            sentences.append(f"Left out, as these rows lack their elements: {listing(missing)}.")
        rows = self.scoring.scorer.source
        if self.scoring.out_of_sample and isinstance(rows, pd.DataFrame):
            sentences += [
                f"But {count(seen, 'row')} of these {'is' if seen == 1 else 'are'} also among the samples of "
                f"'{pin.name}', which flatters it."
                for pin in self.costs
                if (seen := _rows_seen(pin.study, rows))
            ]
        return " ".join(sentences)

    def _figures(self, pin: Pin) -> dict[str, str]:
        scored = quantile(self.costs[pin], DEFAULT_LEVEL) if pin in self.costs else None
        own = {label: text for label, text in figures(pin.result).items() if label != "Time"}
        return own | {f"{DEFAULT_LEVEL:g}-quantile in the chart": number(scored, digits=5)}

    def _changes(self, pin: Pin, most: int) -> dict[str, str]:
        came, went = came_and_went(self.pins[0].result.chosen, pin.result.chosen)
        nothing = "(the base)" if pin is self.pins[0] else "none"
        return {
            "Elements chosen": f"{len(pin.result.chosen):,}",
            "Came in": listing(came, most) or nothing,
            "Went out": listing(went, most) or nothing,
        }


def _settings(pins: Sequence[Pin]) -> list[dict[str, str]]:
    settings = [
        {"Method": method_in_words(pin.result.method, pin.options), **settings_of(pin.study, pin.source, pin.unit)}
        for pin in pins
    ]
    alike: dict[str, Callable[[Study, Study], bool]] = {
        "Samples": same_samples,
        "Problem": lambda one, other: one.problem == other.problem,
        "Support": lambda one, other: one.support == other.support,
        "Forced in": lambda one, other: set(one.force_in) == set(other.force_in),
        "Forced out": lambda one, other: set(one.force_out) == set(other.force_out),
    }
    for label, same in alike.items():
        _tell_apart([pin.study for pin in pins], settings, label, same)
    return settings


def _tell_apart(
    studies: list[Study], settings: list[dict[str, str]], label: str, same: Callable[[Study, Study], bool]
) -> None:
    """Number the inputs that differ though they read the same, as two boxes of given bounds do."""
    versions: dict[str, list[Study]] = {}
    for study, each in zip(studies, settings, strict=True):
        known = versions.setdefault(each[label], [])
        version = next((position for position, other in enumerate(known) if same(study, other)), len(known))
        if version == len(known):
            known.append(study)
        if version:
            each[label] += f" (variant {version + 1})"


def _rows_seen(study: Study, rows: pd.DataFrame) -> int:
    """How many of the rows are also among the study's samples, judged by the elements that both have."""
    found = find_names(study.elements, list(map(str, rows.columns)))
    ours = [position for position, theirs in enumerate(found) if theirs is not None]
    if not ours:
        return 0
    samples = {row.tobytes() for row in study.costs[:, ours]}
    theirs = rows.to_numpy(dtype=float)[:, [position for position in found if position is not None]]
    return sum(row.tobytes() in samples for row in theirs)
