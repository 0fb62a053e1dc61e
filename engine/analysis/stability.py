"""The radii over which a study's decision changes, and the decision at each."""

import math
from itertools import pairwise

import numpy as np

from engine.analysis.parallel import Cancel, stop_if
from engine.analysis.radii import NOISE, radius_scale, second_digit, usable
from engine.analysis.sweep import sweep
from engine.result import Result
from engine.solving import evaluate
from engine.study import Study

GRID_POINTS = 20
_GAP = 1e-4
# The finer probes are needed only when the one change lies below the coarser, as with a very generous bound.
_FINEST_SHARES_OF_SCALE = (2**-4, 2**-12, 2**-20)


def proven_sweep(study: Study, radii: list[float], method: str = "exact", cancel: Cancel | None = None) -> list[Result]:
    """A sweep that is whole, or StoppedError."""
    results = sweep(study, radii, method, _GAP, cancel=cancel)
    stop_if(cancel)
    return results


def settling_radius(study: Study, cancel: Cancel | None = None) -> float:
    """Where the decision stops changing, to within a factor of two, or 0 if no change is found.

    Start from a radius past which nothing can change, and halve it for as long as the decision at the half is optimal
    at the whole too. Where the support's bounds make decisions tie, a swap among them is then no change.
    """
    scale = radius_scale(study)
    top = usable(max(_ceiling(study), scale))
    for finest in _FINEST_SHARES_OF_SCALE:
        halvings = math.ceil(math.log2(top / (scale * finest)))
        *probes, at_zero = proven_sweep(study, [*(top / 2**n for n in range(halvings + 1)), 0.0], cancel=cancel)
        for above, below in pairwise(probes):
            if not _as_good(study, below.chosen, above):
                return above.radius
        if _as_good(study, at_zero.chosen, probes[-1]):
            break
        top = probes[-1].radius
    return 0.0


def _as_good(study: Study, chosen: tuple[str, ...], best: Result) -> bool:
    """Whether a decision does as well as the best one, at that one's radius."""
    if chosen == best.chosen:
        return True
    excess = study.sign * (evaluate(study.replace(radius=best.radius), chosen).worst_case_cvar - best.worst_case_cvar)
    size = float(abs(study.costs[:, study.flags(best.chosen)]).max(axis=0).sum())
    return excess <= NOISE * max(abs(best.worst_case_cvar), size)


def radius_grid(study: Study, top: float, points: int = GRID_POINTS) -> list[float]:
    """Round radii from 0 to a settling radius, closer together near 0. With none, they span the usual range."""
    top = top or radius_scale(study)
    step = second_digit(top)
    top = (math.floor(top / step + NOISE) + 1) * step  # Strictly past it: decisions may tie there.
    return sorted({float(f"{top * share**2:.3g}") for share in np.linspace(0, 1, points)})


def decisions_by_radius(study: Study, cancel: Cancel | None = None) -> list[Result]:
    """The robust decision at radii from 0 to where it stops changing."""
    return proven_sweep(study, radius_grid(study, settling_radius(study, cancel), 2 * GRID_POINTS), cancel=cancel)


def _ceiling(study: Study) -> float:
    """A radius past which the optimal decision is the same at every radius."""
    region, costs = study.region, study.costs
    if region.bounded:
        # With this much, the whole tail can be moved to any point of the support.
        farthest = np.maximum(region.upper - costs, costs - region.lower) * (study.scales > 0)
        return study.alpha * float(study.distances(farthest).max())
    # The penalty is (ε/α) k^(1−1/q) for k elements. Here one more element outweighs any difference in CVaR.
    # With unequal scales it is an element of the smallest scale, and decisions that all but tie may still swap later.
    power, elements = 1 - 1 / study.norm, len(study.elements)
    least_step = elements**power - (elements - 1) ** power if power else 1.0
    least_step *= study.scales[study.scales > 0].min(initial=math.inf)
    return study.alpha * float(np.abs(costs).max(axis=0).sum()) / max(float(least_step), 1e-9)
