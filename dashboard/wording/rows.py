"""Which rows a decision was made on and scored on, and what the unseen ones say of its worst case."""

from dashboard.wording.goals import words_for
from dashboard.wording.text import count, number
from engine import Result


def scored_on(rows: int, which: str | None = None, weighted: bool = False) -> str:
    """`which` names unseen rows, as "rows held out from costs.csv" does. Without it they are the samples."""
    if which is not None:
        return f"Out of sample: scored on {rows:,} {which}"
    kind = "weighted rows" if weighted else "rows"
    return f"In-sample: scored on the {rows:,} {kind} that the decisions were chosen on, which flatters them"


def rows_used(used: int, rows: int) -> str:
    return f"This decision used only {used:,} of your {count(rows, 'row')}."


def is_beyond(result: Result, unseen_cvar: float) -> bool:
    """Whether the bad days of unseen rows are worse than the result's worst case, by more than rounding."""
    excess = words_for(result.goal).sign * (unseen_cvar - result.worst_case_cvar)
    return excess > 1e-9 * abs(result.worst_case_cvar)


def on_unseen_rows(result: Result, unseen_cvar: float, rows: int, unit: str = "", noun: str = "held-out row") -> str:
    """What bad days came to on unseen rows, against the worst case that is stated for them."""
    words, stated = words_for(result.goal), result.worst_case_cvar
    digits = next(
        (digits for digits in range(4, 12) if number(unseen_cvar, "", digits) != number(stated, "", digits)), 4
    )
    seen = f"On {count(rows, noun)}, bad days {words.verb} {number(unseen_cvar, unit, digits)}"
    if is_beyond(result, unseen_cvar):
        return f"{seen}: {words.worse_amount} than the worst case of {number(stated, digits=digits)}."
    return f"{seen}: within the worst case."


def beyond_worst_case(result: Result, unseen_cvar: float, rows: int, unit: str = "") -> str | None:
    """The warning that belongs beside a worst case which unseen rows exceed, or None."""
    return on_unseen_rows(result, unseen_cvar, rows, unit, "unseen row") if is_beyond(result, unseen_cvar) else None


def rows_beyond(result: Result, beyond: int) -> str:
    return f"Of them, {beyond:,} {'is' if beyond == 1 else 'are'} {words_for(result.goal).worse_side} it."
