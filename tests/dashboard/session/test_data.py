import numpy as np
import pandas as pd
import pytest

from dashboard.session import Data, Split

TABLE = pd.DataFrame({"a": np.arange(50.0), "b": 1.0})


def divided(table, **choices):
    return Data(table, "costs.csv", Split(**choices))


@pytest.mark.parametrize("mode", ["last", "random"])
def test_each_row_is_a_sample_or_a_test_row_and_never_both(mode):
    data = divided(TABLE, mode=mode, percent=20)
    assert len(data.test_rows) == 10
    assert sorted([*data.samples["a"], *data.test_rows["a"]]) == list(range(50))
    assert (data.test_rows["a"].tolist() == list(range(40, 50))) == (mode == "last")


def test_a_single_row_is_never_held_out():
    data = divided(TABLE[:1], mode="last")
    assert (len(data.samples), data.test_rows) == (1, None)


def test_only_an_upload_with_rows_to_spare_begins_with_some_held_out():
    small = divided(TABLE).followed_by(TABLE[:49], "small.csv")
    assert small.split.mode == "none"
    assert small.followed_by(TABLE, "large.csv").split.mode == "last"


def test_the_choice_outlives_a_dropped_column_but_not_another_layout():
    data = divided(TABLE, mode="random").followed_by(TABLE[["b"]], "costs.csv")
    assert data.split.mode == "random"
    assert data.followed_by(TABLE.T.add_prefix("item "), "costs.csv").split.mode == "none"


def test_a_test_file_follows_dropped_columns_and_goes_when_it_lacks_one():
    data = divided(TABLE, mode="file", others=TABLE[:3]).followed_by(TABLE[["b"]], "costs.csv")
    assert list(data.test_rows) == ["b"]
    assert data.followed_by(TABLE, "costs.csv").test_rows is None
