import pickle

import numpy as np
import pytest
from scipy import stats

from engine import solve
from engine.analysis.examples import EXAMPLES, paper_knapsack


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_is_labelled_seeded_and_can_be_sent_to_another_process(key):
    example, again = EXAMPLES[key](), pickle.loads(pickle.dumps(EXAMPLES[key]()))
    assert "generated" in example.title
    assert example.study.to_dict() == again.study.to_dict()
    fresh = example.draws(50).table().to_numpy()
    assert fresh.shape == (50, len(example.study.elements))
    assert np.array_equal(fresh, again.draws(50).table().to_numpy())
    assert not {tuple(row) for row in fresh} & {tuple(row) for row in example.study.costs}


@pytest.mark.parametrize("key", ["roads", "power", "assignment", "portfolio", "schedule"])
def test_the_mean_sample_and_robust_decisions_differ(key):
    study = EXAMPLES[key]().study
    assert len({solve(study, method).chosen for method in ("mean", "saa", "exact")}) == 3


def test_every_town_of_the_road_network_is_on_the_map():
    example = EXAMPLES["roads"]()
    assert {town for ends in example.study.problem.arcs.values() for town in ends} == set(example.coordinates)


def test_the_knapsack_follows_the_papers_recipe():
    study = paper_knapsack(seed=3).study
    weights = np.array([study.problem.weights[name] for name in study.elements])
    lower, upper = study.region.lower, study.region.upper
    assert study.costs.shape == (30, 100)
    assert study.problem.demand == pytest.approx(0.4 * weights.sum())
    assert ((lower >= 0) & (lower <= weights)).all()
    assert stats.kstest(weights, "uniform").pvalue > 0.01
    assert stats.kstest((upper - lower) / 2, "uniform").pvalue > 0.01


def test_the_knapsacks_costs_are_scipys_truncated_normal():
    example = paper_knapsack(elements=12, seed=1)
    study, fresh = example.study, example.draws(4_000).table().to_numpy()
    for name, costs, lower, upper in zip(study.elements, fresh.T, study.region.lower, study.region.upper, strict=True):
        weight = study.problem.weights[name]
        scale = 0.7 * weight
        law = stats.truncnorm((lower - weight) / scale, (upper - weight) / scale, weight, scale)
        assert stats.kstest(costs, law.cdf).pvalue > 0.001
