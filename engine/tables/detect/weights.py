"""Whether a number for each observation is its weight or probability."""

import numpy as np

from engine.tables import words
from engine.tables.formats.cells import Floats


def judge_weights(name: str, values: Floats, among_shares: bool) -> str | None:
    """One of "sure", "likely", "possible" and None. `among_shares` says that other columns are as small."""
    if not len(values) or not (values >= 0).all() or not 0 < values.max() < 1e100:
        return None
    says, total = words.weighing(name), values.sum()
    if not says and abs(total - 1) > 0.02:
        return None
    # Figures rounded to so many places can miss their sum by this much.
    places = next((places for places in range(1, 12) if np.allclose(values.round(places), values, 0, 1e-13)), 12)
    closely = abs(total - 1) <= min(0.02, max(1e-6, len(values) * 10.0**-places / 2)) and values.max() < 1
    slack = 0.02 if says == "outright" else 1e-3
    if says in ("outright", "perhaps") and (closely or np.isclose(total, [1, 100], rtol=slack).any()):
        return "sure" if says == "outright" or closely else "likely"
    if says == "outright":
        return "likely" if values.max() <= 1 or len(words.words(name)) > 1 else "possible"
    if says == "if it adds up" and closely and not among_shares:
        return "sure" if len(values) > 3 else "likely"
    if closely and not among_shares and len(values) > 2:
        return "likely" if len(values) > 4 else "possible"
    return "possible" if says == "perhaps" or (says and (closely or abs(total - 100) < 0.05)) else None
