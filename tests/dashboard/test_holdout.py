import numpy as np
import pandas as pd
import pytest

from dashboard.holdout import Holdout
from dashboard.session import Session

TABLE = pd.DataFrame({"a": np.arange(50.0), "b": 1.0})


def divided(table, **choices):
    session, holdout = Session(), Holdout(table, "costs.csv", **choices)
    holdout.apply(session)
    return session


@pytest.mark.parametrize("mode", ["last", "random"])
def test_each_row_is_a_sample_or_a_test_row_and_never_both(mode):
    session = divided(TABLE, mode=mode, percent=20)
    assert len(session.test_rows) == 10
    assert sorted([*session.samples["a"], *session.test_rows["a"]]) == list(range(50))
    assert (session.test_rows["a"].tolist() == list(range(40, 50))) == (mode == "last")


def test_a_single_row_is_never_held_out():
    session = divided(TABLE[:1], mode="last")
    assert (len(session.samples), session.test_rows) == (1, None)


def test_only_an_upload_with_rows_to_spare_begins_with_some_held_out():
    holdout = Holdout(TABLE, "example")
    holdout.use(TABLE[:49], "small.csv")
    assert holdout.mode == "none"
    holdout.use(TABLE, "large.csv")
    assert holdout.mode == "last"


def test_the_choice_outlives_a_dropped_column_but_not_another_layout():
    holdout = Holdout(TABLE, "costs.csv", "random")
    holdout.use(TABLE[["b"]], "costs.csv")
    assert holdout.mode == "random"
    holdout.use(TABLE.T.add_prefix("item "), "costs.csv")
    assert holdout.mode == "none"


def test_a_test_file_follows_dropped_columns_and_goes_when_it_lacks_one():
    holdout = Holdout(TABLE, "costs.csv", "file", others=TABLE[:3])
    holdout.use(TABLE[["b"]], "costs.csv")
    assert list(holdout.others) == ["b"]
    holdout.use(TABLE, "costs.csv")
    assert holdout.others is None
