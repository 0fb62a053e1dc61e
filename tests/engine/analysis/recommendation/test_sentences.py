from itertools import product

import pytest

from engine.analysis.recommendation.sentences import verdict
from engine.analysis.validation.criteria import criterion_named
from engine.analysis.validation.verdict import Comparison

GAINS = [("same", 0), ("too-few", 0), ("too-few", 2), ("gain", 2), ("loss", -2), ("unclear", -2), ("gain", 70)]


def sentence(goal, **outcomes):
    rivals = [Comparison(method, (), 50.0, gain, None, outcome) for method, (outcome, gain) in outcomes.items()]
    return verdict(rivals, criterion_named("cvar", 0.1, goal=goal), 1200)


def test_no_verdict_has_more_than_25_words():
    sentences = [sentence("cost", saa=plain) for plain in GAINS]
    sentences += [sentence("cost", saa=plain, today=today) for plain, today in product(GAINS, repeat=2)]
    assert max(len(each.split()) for each in sentences) <= 25


@pytest.mark.parametrize(
    ("goal", "outcome", "words"),
    [
        ("cost", ("gain", 2), "cost 4% less than with the sample optimum: that is more than noise."),
        ("cost", ("unclear", -2), "cost 4% more than with the sample optimum: that could be noise."),
        ("profit", ("gain", 70), "earned 70 more than with the sample optimum: that is more than noise."),
        ("profit", ("too-few", -2), "earned 4% less than with the sample optimum: too few rows to rule out noise."),
    ],
)
def test_the_verdict_says_which_way_and_how_surely(goal, outcome, words):
    assert sentence(goal, saa=outcome) == f"On 1,200 unseen rows, bad days {words}"
