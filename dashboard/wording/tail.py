"""What a tail share means, and where it is probably a slip. All of it is literal text."""

from dashboard.wording.text import number, percent

_CONFIDENCE = 0.8  # From here up, a number is more likely a confidence level than a share of bad days.


def tail_in_words(alpha: float, rows: int, *, weighted: bool = False) -> str:
    if weighted:
        return f"The worst rows, until they hold {percent(alpha)} of the weight."
    return f"The worst {number(alpha * rows)} of {rows:,} rows."


def alpha_doubt(alpha: float, rows: int) -> tuple[str, float] | None:
    """Why this share is probably not what was meant, and the one that is: 5% for 95%, and for 0.95 or 0.05 as a %."""
    if _CONFIDENCE <= alpha < 1:
        return f"This is the worst {percent(alpha)} of days, which is most of them.", 1 - alpha
    typed = 100 * alpha
    if _CONFIDENCE <= typed < 1 or (typed <= 0.5 and alpha * rows < 1):
        return f"This field is in percent, so that is {tail_in_words(alpha, rows).lower()}", min(typed, 1 - typed)
    return None
