"""A decision's worst case, taken apart: which observations move, how far, and which elements carry the damage."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.result import Result
from engine.risk import dual_norm_of_size, lengths
from engine.solving import evaluate
from engine.study import Study

_NO_MASS = 1e-12


@dataclass(frozen=True, eq=False)
class Explanation:
    """The worst distribution for one decision, beside the samples.

    atoms: a row for each point of the worst distribution, the moved ones first. `sample` is the row that it comes
        from (from 0), `probability` its mass, `distance` how far it has moved in the study's norm, and `before` and
        `after` the decision's total cost.
    points: the atoms' costs, with a column for each element.
    damage: a row for each chosen element, the most damaged first, with its mean cost in the tail of the `samples` and
        of the `worst` distribution, and the `rise`. The columns add up to the two CVaRs and their difference.
    sample_costs: the decision's total cost in each sample.
    tail_shift: how far each observation of the tail can move if the radius is spent on them alone, ε/α.
    largest_rise: the most that the radius can add to this decision's CVaR on any support, (ε/α) k^(1−1/q).
    """

    result: Result
    atoms: pd.DataFrame
    points: pd.DataFrame
    damage: pd.DataFrame
    sample_costs: Floats
    tail_shift: float
    largest_rise: float

    @property
    def moves(self) -> pd.DataFrame:
        return self.atoms[self.atoms["distance"] > 0]

    @property
    def spent(self) -> float:
        """How much of the radius the moves use."""
        return float((self.atoms["probability"] * self.atoms["distance"]).sum())


def explain(study: Study, chosen: Iterable[str]) -> Explanation:
    """The worst case of any feasible decision, at the study's radius."""
    result = evaluate(study, list(chosen))
    costs, worst = study.costs, result.worst_case
    rows = len(costs)
    x = study.indicator(result.chosen)
    totals: Floats = costs @ x

    distances = lengths(worst.points - costs[worst.samples], study.norm)
    moved = np.flatnonzero(distances > 0)
    moved = moved[np.argsort(-worst.masses[moved] * distances[moved], kind="stable")]
    left = 1 / rows - np.bincount(worst.samples[moved], worst.masses[moved], minlength=rows)
    staying = np.flatnonzero(left > _NO_MASS)
    samples = np.concatenate([worst.samples[moved], staying])
    masses = np.concatenate([worst.masses[moved], left[staying]], dtype=float)
    points = np.vstack([worst.points[moved], costs[staying]])
    atoms = pd.DataFrame(
        {
            "sample": samples,
            "probability": masses,
            "distance": np.concatenate([distances[moved], np.zeros(len(staying))]),
            "before": totals[samples],
            "after": points @ x,
        }
    )

    before = _tail_weights(totals, np.full(rows, 1 / rows), study.alpha) @ costs
    after = _tail_weights(points @ x, masses, study.alpha) @ points
    damage = pd.DataFrame({"samples": before, "worst": after, "rise": after - before}, index=list(study.elements))
    tail_shift = study.radius / study.alpha
    return Explanation(
        result=result,
        atoms=atoms,
        points=pd.DataFrame(points, columns=list(study.elements)),
        damage=damage[x > 0].sort_values("rise", ascending=False, kind="stable"),
        sample_costs=totals,
        tail_shift=tail_shift,
        largest_rise=tail_shift * dual_norm_of_size(len(result.chosen), study.norm),
    )


def _tail_weights(totals: Floats, masses: Floats, alpha: float) -> Floats:
    """Each atom's weight in the CVaR. Atoms that tie at the tail's edge share its remainder in proportion."""
    _, group = np.unique(-totals, return_inverse=True)
    group_mass = np.bincount(group, masses)
    in_tail = np.diff(np.minimum(np.cumsum(group_mass), alpha), prepend=0)
    weights: Floats = masses * (in_tail / group_mass)[group] / alpha
    return weights
