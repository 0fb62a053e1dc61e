import numpy as np
import pytest

from engine import InputError
from engine.analysis.validation.splits import split_rows


@pytest.mark.parametrize("rows", [7, 20, 101])
def test_shuffled_folds_hold_out_each_training_row_once(rows):
    test, folds = split_rows(rows, 0.3, 5, ordered=False, seed=1)
    assert sorted([*test.train, *test.held_out]) == list(range(rows))
    assert sorted(np.concatenate([fold.held_out for fold in folds])) == list(test.train)
    assert all(sorted([*fold.train, *fold.held_out]) == list(test.train) for fold in folds)


def test_the_seed_decides_the_shuffle():
    first, again, other = (list(split_rows(50, 0.3, 5, ordered=False, seed=seed)[0].held_out) for seed in (1, 1, 2))
    assert first == again != other


def test_ordered_folds_train_on_the_past_and_the_test_rows_come_last():
    test, folds = split_rows(20, 0.25, 2, ordered=True, seed=1)
    assert list(test.held_out) == [15, 16, 17, 18, 19]
    assert [(list(fold.train), list(fold.held_out)) for fold in folds] == [
        (list(range(5)), list(range(5, 10))),
        (list(range(10)), list(range(10, 15))),
    ]


@pytest.mark.parametrize(
    ("rows", "share", "folds", "message"),
    [
        (1, 0.3, 2, "Too few rows"),
        (6, 0.3, 5, "5 folds need at least 5"),
        (50, 0.999, 5, "Too few rows"),
        (50, float("nan"), 5, "share of test rows"),
        (50, 0.3, 1, "folds must be from 2"),
        (500, 0.3, 21, "folds must be from 2 to 20"),
    ],
)
def test_impossible_splits_are_refused(rows, share, folds, message):
    with pytest.raises(InputError, match=message):
        split_rows(rows, share, folds, ordered=False, seed=0)
