"""Generated tables, and a CVaR that shares no code with the engine's."""

import numpy as np
import pandas as pd

from engine import Selection, Study

NAMES = list("abcdef")


def steady(rows=40, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(rng.lognormal(rng.uniform(2, 2.3, 6), rng.uniform(0.1, 0.5, 6), (rows, 6)), columns=NAMES)


def study_of(rows=40, seed=0, **settings):
    return Study(steady(rows, seed), Selection(2), **settings)


def cvar(costs, alpha=0.1, weights=None):
    costs = np.asarray(costs)
    return min(edge + np.average(np.maximum(costs - edge, 0), weights=weights) / alpha for edge in costs)
