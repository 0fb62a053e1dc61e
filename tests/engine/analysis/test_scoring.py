import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.analysis.scoring import Draws, Scorer, quantile, quantile_curve, tail_means

NAMES = tuple(f"e{number}" for number in range(100))


class CountedUniform:
    def __init__(self):
        self.sizes = []

    def __call__(self, rng, rows):
        self.sizes.append(rows)
        return rng.random((rows, len(NAMES)))


def test_a_quantile_is_the_smallest_cost_that_enough_rows_stay_under():
    assert quantile([4, -1, 3, 2], 0.5) == 2
    assert quantile([4, -1, 3, 2], 0.51) == 3
    assert quantile(np.arange(1, 26), 0.28) == 7
    assert quantile_curve([5, 5, 1], [0, 0.3, 0.4, 1]).tolist() == [1, 1, 5, 5]


def test_given_rows_are_matched_by_name():
    scorer = Scorer(pd.DataFrame({"B ": [10, 20], "a": [1, -2], "c": [7, 7]}))
    assert [costs.tolist() for costs in scorer.costs([["a", "b"], []])] == [[11, 18], [0, 0]]
    assert scorer.quantiles([["c"], ["a"], ["c"]], 0.5) == [7, -2, 7]
    assert scorer.curves([["a"]], [0.5, 1])[0].tolist() == [-2, 1]
    with pytest.raises(InputError, match="not in the test rows: 'd'"):
        scorer.costs([["d"]])


def test_draws_are_made_in_chunks_and_once_for_each_distinct_decision():
    uniform = CountedUniform()
    scorer = Scorer(Draws(uniform, NAMES, rows=12_345))
    scorer.costs([["e1", "e2"], ["e3"], ["e2", "e1"]])
    scorer.quantiles([["e3"], ["e2", "e1"]], 0.3)
    assert sum(uniform.sizes) == 12_345
    assert len(uniform.sizes) > 1


def test_every_decision_meets_the_same_draws():
    scorer = Scorer(Draws(CountedUniform(), NAMES, rows=12_345))
    (first,), (second,), (both,) = (scorer.costs([chosen]) for chosen in (["e1"], ["e2"], ["e1", "e2"]))
    assert np.array_equal(first + second, both)
    # The sum of two uniform costs stays under t ≤ 1 with probability t²/2.
    assert quantile(both, 0.125) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("goal", ["cost", "profit"])
def test_a_whole_weight_counts_as_that_many_rows(goal):
    rng = np.random.default_rng(0)
    values, weights = rng.normal(size=(3, 12)).round(1), np.array([0, 3, 1, 2, 0, 5, 1, 1, 4, 2, 6, 0])
    repeated, levels = np.repeat(values, weights, axis=1), [0, 0.04, 0.28, 0.5, 0.9, 1]
    weighted = quantile_curve(values, levels, weights / 7, goal)
    assert np.array_equal(weighted, quantile_curve(repeated, levels, goal=goal))
    for alpha in (0.01, 0.28, 1):
        assert tail_means(values, alpha, weights, goal) == pytest.approx(tail_means(repeated, alpha, goal=goal))


def test_the_bad_side_of_a_profit_is_its_low_tail():
    scorer = Scorer(pd.DataFrame({"a": [10, 40, 20, 30]}), weights=[1, 5, 2, 2], goal="profit")
    assert scorer.quantiles([["a"]], 0.9) == [20]
    assert scorer.tail_means([["a"]], 0.2) == [pytest.approx(15)]
    assert scorer.curves([["a"]], [0.5, 1])[0].tolist() == [40, 10]
