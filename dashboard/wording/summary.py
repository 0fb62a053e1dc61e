"""Results in words and figures, as the Solve page and `tailwise solve` both tell them. All of it is plain text."""

import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Context

from dashboard.wording.text import duration, number, percent
from engine import Progress, Result, Study

_STATUS = {"solved": "Solved", "time_limit": "Stopped at the time limit", "cancelled": "Cancelled"}
_DIGITS = 5
_ROUNDING_ERROR = 1e-9


def settings_in_words(study: Study) -> str:
    return (
        f"tail share {percent(study.alpha)}, radius {number(study.radius)}, norm {number(study.norm)}, "
        f"support {study.support.kind}"
    )


def bounds_in_words(progress: Progress) -> str:
    """What a running solve knows so far."""
    known = {"best so far": progress.upper, "bound": progress.lower}
    finite = {name: value for name, value in known.items() if value is not None and math.isfinite(value)}
    return ", ".join(f"{name} {number(value, digits=5)}" for name, value in finite.items())


def figures(result: Result) -> dict[str, str]:
    """The figures that every method has, by their headings."""
    return {
        "Status": _STATUS[result.status],
        "Worst-case CVaR": number(result.worst_case_cvar, digits=_DIGITS),
        "Sample CVaR": number(result.empirical_cvar, digits=_DIGITS),
        "Mean": number(result.mean, digits=_DIGITS),
        "Lower bound": _lower_bound(result),
        "Gap": gap_in_percent(result.gap),
        "Time": duration(result.seconds),
    }


def gap_in_percent(gap: float | None) -> str:
    """A gap as a percentage, rounded up so that it never claims more than is proven."""
    if gap is None or not math.isfinite(gap):
        return "–"
    steps_per_percent = 10 if gap >= 0.01 else 1000
    steps = math.ceil(100 * (gap - _ROUNDING_ERROR) * steps_per_percent)
    return f"{number(max(0, steps) / steps_per_percent, digits=7)}%"


def what_is_proven(result: Result) -> str:
    """One sentence on how good the decision is known to be."""
    if result.gap is None or result.lower_bound is None:
        proof = "This method proves nothing about how far the worst-case CVaR is from the lowest possible."
    elif (gap := gap_in_percent(result.gap)) == "0%":
        proof = "Proven: no decision has a lower worst-case CVaR."
    else:
        proof = f"Proven: no decision has a worst-case CVaR below {_lower_bound(result)}, a gap of {gap}."
    if result.status == "solved":
        return proof
    return f"{_STATUS[result.status]}: this is the best decision found until then. {proof}"


def against_the_simpler(results: Mapping[str, Result], unit: str = "") -> str:
    """What the robust decision saves and costs beside the sample and mean optima. Empty if there is none to compare."""
    robust, sentences = results.get("exact"), []
    for method, name in (("saa", "the sample optimum"), ("mean", "the mean optimum")):
        if robust is None or (rival := results.get(method)) is None:
            continue
        if set(rival.chosen) == set(robust.chosen):
            sentences.append(f"The robust decision is the same as {name}.")
        else:
            worst = _difference(robust.worst_case_cvar, rival.worst_case_cvar, unit)
            mean = _difference(robust.mean, rival.mean, unit)
            sentences.append(
                f"Against {name}, the robust decision costs {worst} on bad days at worst, "
                f"and {mean} on the average sample row."
            )
    return " ".join(sentences)


def own_figures(result: Result) -> dict[str, str]:
    """The figures that only some methods have, by their headings."""
    candidates = {
        "The method's own objective": result.objective,
        "Guaranteed ratio to the best worst-case CVaR": result.guarantee,
        "Guaranteed ratio to the best sample CVaR, min(N, 1/α)": result.details.get("sample_cvar_ratio"),
        "b (the decision's costs at their own maxima, over their cost at the anchor)": result.details.get("b"),
        "c (each row moves 1/c of the way to the anchor)": result.details.get("c"),
    }
    return {heading: number(value, digits=_DIGITS) for heading, value in candidates.items() if value is not None}


def letters(results: Sequence[Result]) -> list[str]:
    """A letter for each result, the same where the decisions are the same."""
    distinct = list(dict.fromkeys(frozenset(result.chosen) for result in results))
    return [chr(ord("A") + distinct.index(frozenset(result.chosen))) for result in results]


def _difference(cost: float, other: float, unit: str) -> str:
    if math.isclose(cost, other, rel_tol=_ROUNDING_ERROR):
        return "the same"
    return f"{number(abs(cost - other), unit, digits=3)} {'less' if cost < other else 'more'}"


def _lower_bound(result: Result) -> str:
    """Rounded down, unless the gap is closed: then it reads as the worst-case CVaR does."""
    bound = result.lower_bound
    if bound is not None and gap_in_percent(result.gap) != "0%":
        bound = float(Context(_DIGITS, ROUND_FLOOR).create_decimal(repr(float(bound))))
    return number(bound, digits=_DIGITS)
