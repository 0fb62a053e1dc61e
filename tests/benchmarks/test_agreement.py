"""The benchmarks' check of the optima, and their baseline. Nothing here is timed."""

import math

import pytest

from benchmarks import contenders, instances, peers
from benchmarks.measuring import DisagreementError, Measurement, check_agreement
from benchmarks.suites import compared


def measured(bounds, seconds=1.0):
    return Measurement(seconds, 0, 0, bounds)


def test_a_decision_below_another_contenders_bound_fails_the_run():
    check_agreement("it", {"a": measured([(99.99, 100)]), "b": measured([(90, math.inf)]), "c": measured(None)})
    with pytest.raises(DisagreementError, match="optima of it differ"):
        check_agreement("it", {"a": measured([(1, 1), (99.99, 100)]), "b": measured([(1, 1), (99.9, 99.91)])})


def test_a_capped_peer_is_reported_as_capped():
    row = compared("it", [[measured([], 0.5), measured([], 2)], [measured([], 4), measured(None, 16)]])
    assert row == ["it", "1 s", "over 8 s, 1 of 2 capped (over 8.0×)"]


@pytest.mark.parametrize(
    "study",
    [
        instances.knapsack(1, 0.3, 0.05, 12, 10),
        instances.grid(1, 4, 20),
        instances.assignment(1, 4, 10),
        instances.selection(1, 20, 10),
        instances.schedule(1, 3),
        instances.covering(1, 30, 20),
    ],
    ids=lambda study: study.problem.kind,
)
def test_the_baseline_finds_the_same_optimum(study):
    [(_, ours)], [(_, theirs)] = contenders.solve(study), peers.one_piece(study)
    assert ours == pytest.approx(theirs, rel=1e-4)
