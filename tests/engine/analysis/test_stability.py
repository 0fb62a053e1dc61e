import math

import pandas as pd
import pytest

from engine import Box, Knapsack, Selection, Study, Unrestricted
from engine.analysis.stability import decisions_by_radius, settling_radius

SAMPLES = pd.DataFrame({"cheap": [1.0, 1.0], "steady": [5.0, 5.0]})


@pytest.mark.parametrize("scale", [1e-4, 1, 1e7])
def test_on_a_box_the_grid_ends_just_past_the_last_change(scale):
    """The worst cases are 1 + 2ε and min(5 + 2ε, 6), which cross at ε = 2.5."""
    study = Study(SAMPLES * scale, Selection(1), Box(upper={"cheap": 900 * scale, "steady": 6 * scale}), alpha=0.5)
    results = decisions_by_radius(study)
    assert results[0].radius == 0
    assert 2.5 * scale <= results[-1].radius <= 5.5 * scale
    for result in results:
        assert result.chosen == (("cheap",) if result.radius < 2.5 * scale else ("steady",))


@pytest.mark.parametrize(("norm", "crossing"), [(math.inf, 49), (2, 49 / (math.sqrt(2) - 1))])
def test_with_no_bounds_the_grid_reaches_the_radius_at_which_fewer_elements_win(norm, crossing):
    """Two halves cost 2 + 2ε·2^(1−1/q), and the whole costs 100 + 2ε."""
    samples = pd.DataFrame({"left": [1.0, 1.0], "right": [1.0, 1.0], "whole": [100.0, 99.0]})
    problem = Knapsack({"left": 1, "right": 1, "whole": 2}, 2)
    top = settling_radius(Study(samples, problem, Unrestricted(), alpha=0.5, norm=norm))
    assert crossing <= top <= 2 * crossing


@pytest.mark.parametrize("support", [Unrestricted(), Box(lower={"rich": -1e4, "safe": -1e4})])
def test_the_grid_of_a_scaled_profit_reaches_the_change(support):
    """The worst cases are 10 − 8ε and 4 − 2ε, which cross at ε = 1."""
    samples = pd.DataFrame({"rich": [10.0, 12.0], "safe": [4.0, 4.0]})
    study = Study(samples, Selection(1), support, alpha=0.5, goal="profit", scale={"rich": 4, "safe": 1})
    results = decisions_by_radius(study)
    assert 1 <= results[-1].radius <= 2.2
    assert all(each.chosen == (("rich",) if each.radius < 1 else ("safe",)) for each in results if each.radius != 1)
