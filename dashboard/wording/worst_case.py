"""A worst case told in the user's terms: in sentences of literal text, and as tables."""

import math
from typing import Any

import pandas as pd

from dashboard.charts.theme import with_unit
from dashboard.wording.text import count, number, percent
from engine import Study
from engine.analysis.explanation import Explanation

_MEANINGS = {
    math.inf: "every cost may rise by {} at once",
    1.0: "the costs may rise by {} between them",
}
_OTHER_MEANING = "one cost may rise by {}, or several by less each"


def worst_case_in_words(study: Study, explanation: Explanation, unit: str) -> str:
    result, moves = explanation.result, explanation.moves
    tail = f"the worst {percent(study.alpha)} of cases cost" if study.alpha < 1 else "the cases cost"
    start = f"In the samples, {tail} {number(result.empirical_cvar, unit)} on average."
    if moves.empty:
        why = "At radius 0 nothing may move" if study.radius == 0 else "No move within the support makes that worse"
        return f"{start} {why}, so the worst case is the samples themselves."
    rise = number(result.worst_case_cvar - result.empirical_cvar, digits=3)
    return (
        f"{start} The worst case raises that by {rise}, to {number(result.worst_case_cvar, unit)}. It does so by "
        f"moving {percent(moves['probability'].sum())} of the probability, from {moves['sample'].nunique():,} of the "
        f"{count(len(study.costs), 'observation')}."
    )


def radius_in_words(study: Study, explanation: Explanation, unit: str) -> str:
    """What the radius means in the unit of the costs."""
    meaning = _MEANINGS.get(study.norm, _OTHER_MEANING)
    words = f"A radius of {number(study.radius, unit)} means that in every observation "
    words += meaning.format(number(study.radius, unit))
    if study.alpha < 1:
        words += f"; or, spent on the worst {percent(study.alpha)} alone, by {number(explanation.tail_shift, unit)}"
    result = explanation.result
    words += f". With {count(len(result.chosen), 'element')} chosen, that adds "
    if result.worst_case_cvar - result.empirical_cvar >= explanation.largest_rise * (1 - 1e-6):
        return f"{words}{number(explanation.largest_rise, unit)} to the bad cases."
    return f"{words}at most {number(explanation.largest_rise, unit)} to the bad cases; the support holds it to less."


def moves_table(study: Study, explanation: Explanation, unit: str) -> pd.DataFrame:
    """A row for each move, the one that uses most of the radius first."""
    moves = explanation.moves
    return pd.DataFrame(
        {
            "Observation": _labels(study, moves["sample"]),
            "Share of it moved": (moves["probability"] * len(study.costs)).to_numpy(),
            "Probability moved": moves["probability"].to_numpy(),
            with_unit("Distance", unit): moves["distance"].to_numpy(),
            with_unit("Cost before", unit): moves["before"].to_numpy(),
            with_unit("Cost after", unit): moves["after"].to_numpy(),
        }
    )


def worst_distribution(study: Study, explanation: Explanation) -> pd.DataFrame:
    """Every point of the worst distribution, moved or not, with every element's cost. The probabilities sum to 1."""
    atoms = explanation.atoms
    about: dict[str, Any] = {
        "From observation": _labels(study, atoms["sample"]),
        "Probability": atoms["probability"],
        "Distance moved": atoms["distance"],
        "Decision's cost": atoms["after"],
    }
    table = explanation.points.copy()
    for position, (header, column) in enumerate(about.items()):
        while header in table.columns:  # An element may have the same name.
            header += "*"
        table.insert(position, header, column)
    return table


def _labels(study: Study, rows: "pd.Series[int]") -> list[str]:
    """The rows' own labels, such as dates, or else their numbers from 1."""
    index = study.samples.index
    if index.name is None and index.dtype.kind == "i":  # Positions from 0, with gaps where rows are held out.
        return [f"row {int(index[row]) + 1}" for row in rows]
    return [str(index[row]) for row in rows]
