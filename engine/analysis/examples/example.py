"""What a generated example holds."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.analysis.scoring import DRAWS, Distribution, Draws
from engine.study import Study


@dataclass(frozen=True, eq=False)
class Example:
    """A study, with the distribution that its samples were drawn from."""

    title: str
    description: str
    unit: str
    study: Study
    distribution: Distribution
    coordinates: Mapping[str, tuple[float, float]] | None = None

    def draws(self, rows: int = DRAWS, seed: int = 0) -> Draws:
        """Fresh rows, independent of the study's samples."""
        return Draws(self.distribution, tuple(self.study.elements), rows, seed)


def sample(distribution: Distribution, names: list[str], rng: np.random.Generator, rows: int) -> pd.DataFrame:
    return pd.DataFrame(distribution(rng, rows), columns=names)
