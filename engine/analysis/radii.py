"""What size of radius makes sense: from the data's scale, and from the paper's Theorem 1."""

import math

import numpy as np

from engine.checks import fields
from engine.checks.errors import InputError
from engine.risk import dual_norm_of_size, lengths
from engine.study import Study


def radius_scale(study: Study) -> float:
    """The top of a useful range of radii, rounded up to two digits.

    On a bounded support, it lets the tail of a typical decision rise all the way to the upper bounds. On the
    unrestricted one, it lets each of its costs rise by three standard deviations.
    """
    costs = study.costs
    chosen = study.problem.cheapest(costs.mean(axis=0))
    if chosen is None or not chosen.any():
        chosen = np.ones(costs.shape[1], bool)
    if study.region.bounded:
        rooms = study.region.upper[chosen] - costs[:, chosen].mean(axis=0)
    else:
        rooms = 3 * costs[:, chosen].std(axis=0)
    # Raising every cost by the same amount gains most per distance, so one wide room must not set the scale.
    even = float(rooms.sum()) / dual_norm_of_size(len(rooms), study.norm)
    scale = study.alpha * (min(2 * even, float(lengths(rooms, study.norm))) or float(abs(costs).mean()) or 1.0)
    step = 10.0 ** (math.floor(math.log10(scale)) - 1)
    return float(f"{math.ceil(scale / step - 1e-9) * step:.2g}")


def confidence_radius(rows: int, elements: int, beta: float, a: float, c1: float, c2: float) -> float:
    """Theorem 1: the radius whose ball holds the true distribution with confidence 1 − β.

    The constants `a` > 1, `c1` and `c2` depend on the true distribution, so they are unknown in practice.
    """
    rows, elements = fields.whole_number(rows, "The rows", low=1), fields.whole_number(elements, "The elements", low=1)
    if not 0 < fields.number(beta, "The risk beta") < 1:
        raise InputError(f"The risk beta must lie between 0 and 1, not {beta:g}.")
    if not fields.number(a, "The exponent a") > 1:
        raise InputError(f"The exponent a must be above 1, not {a:g}.")
    if not (fields.number(c1, "The constant c1") > 0 and fields.number(c2, "The constant c2") > 0):
        raise InputError("The constants c1 and c2 must be above 0.")
    needed = max(math.log(c1) - math.log(beta), 0.0) / c2
    return float((needed / rows) ** (1 / (max(elements, 2) if rows >= needed else a)))
