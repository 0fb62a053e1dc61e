"""The radii that the slider stops at. Sweeps use the same ones, so that moving the slider finds a finished result."""

import math

from engine import Study
from engine.analysis.radii import radius_scale

STEPS = 40


def round_up(value: float) -> float:
    """The smallest of 1, 2, 2.5 or 5 times a power of ten that is at least a positive value."""
    power = 10.0 ** math.floor(math.log10(value))
    return tidy(next(step * power for step in (1, 2, 2.5, 5, 10) if step * power >= value * (1 - 1e-9)))


def tidy(value: float) -> float:
    """A number without floating-point dust, so that 3 × 0.1 is the radius 0.3."""
    return float(f"{value:.12g}")


def evenly(top: float, steps: int = STEPS) -> tuple[float, ...]:
    """0, and `steps` evenly spaced radii up to `top`."""
    return tuple(tidy(top * step / steps) for step in range(steps + 1))


def radius_grid(study: Study) -> tuple[float, ...]:
    """Round radii over the range that suits the data's scale."""
    return evenly(STEPS * round_up((radius_scale(study) or 1.0) / STEPS))
