"""Which rows train and which judge. Only the number of rows and the seed decide, never the rows' values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Indices
from engine.checks import limits
from engine.checks.errors import InputError
from engine.study import Study


class Split(NamedTuple):
    train: Indices
    held_out: Indices


def split_rows(
    rows: int, test_share: float | None, folds: int, *, ordered: bool, seed: int
) -> tuple[Split, list[Split]]:
    """The test split, and the folds of its training rows. With no `test_share`, every row is a training row.

    In order, the test rows are the last ones. The first third of the rest only ever trains, and each fold holds out
    the next stretch of rows and trains on all before it.
    """
    if not 2 <= folds <= limits.FOLDS:
        raise InputError(f"The number of folds must be from 2 to {limits.FOLDS}, not {folds}.")
    if test_share is not None and not 0 < test_share < 1:
        raise InputError(f"The share of test rows must be above 0 and below 1, not {test_share:g}.")
    order = np.arange(rows) if ordered else np.random.default_rng(seed).permutation(rows)
    train, test = np.split(order, [rows if test_share is None else rows - max(1, round(test_share * rows))])
    head_start = max(2, len(train) // 3) if ordered else 0
    needed = max(4, head_start + folds)
    if len(train) < needed:
        raise InputError(
            f"Too few rows to validate: the test leaves {len(train):,} to train on, and {folds} folds need at least "
            f"{needed}. Use more rows, or fewer folds."
        )
    parts = [np.sort(part) for part in np.array_split(train[head_start:], folds)]
    splits = [Split(train[: part[0]] if ordered else np.setdiff1d(train, part), part) for part in parts]
    return Split(np.sort(train), np.sort(test)), splits


def training_on(study: Study, rows: Indices) -> Study:
    """The study with only these rows and no radius. Whatever is fitted to samples is fitted to them."""
    if isinstance(study.row_weights, Sequence) and not study.masses[rows].any():
        study = study.replace(row_weights=None)
    return study.on_rows(rows).replace(radius=0.0)


def check_seed(seed: int) -> int:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"The seed must be a whole number from 0 up, not {seed}.")
    return int(seed)
