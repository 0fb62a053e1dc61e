"""Long tables whose keys are numbers, come in pairs, or hold several zones."""

import itertools

import numpy as np
import pandas as pd
import pytest

from engine import InputError
from tests.tables import COSTS, csv, read, remedied, same

CASE, COST = np.arange(20).repeat(3) + 1, COSTS.to_numpy().ravel()
ITEM, FROM, TO = (np.tile(cells, 20) for cells in (list(COSTS), ["A", "B", "A"], ["B", "C", "C"]))
LEGS = COSTS.set_axis(["A->B", "B->C", "A->C"], axis=1)
SHARES = np.repeat([0.08, 0.03], [8, 12])


@pytest.mark.parametrize("names", [("scenario", "item", "cost"), ("s", "k", "c"), ("Woche", "Artikel", "Betrag")])
@pytest.mark.parametrize("items", [[1, 2, 3], [4711, 815, 1234]])
@pytest.mark.parametrize("whole", [False, True])
def test_numbered_items_are_pointed_out_and_read(names, items, whole):
    costs = (10 * COSTS).round() if whole else COSTS
    text = csv(dict(zip(names, [CASE, np.tile(items, 20), costs.to_numpy().ravel()], strict=True)))
    report = read(text)[1]
    assert report.likely_layout == "long"
    assert same(remedied(text, report, "'long'")[0], costs.set_axis(list(map(str, items)), axis=1))


@pytest.mark.parametrize(
    "ends", [("from", "to"), ("Origin", "Destination"), ("von", "nach"), ("crew", "job"), ("o", "d"), ("起点", "終点")]
)
def test_two_columns_name_the_element(ends):
    text = csv({"day": CASE, ends[0]: FROM, ends[1]: TO, "minutes": COST})
    assert same(read(text, layout="long")[0], LEGS)
    frame, report = read(text, layout="long", columns={"element": ends[::-1]})
    assert (list(frame), report.assumptions) == (["B->A", "C->B", "C->A"], [])


def test_named_columns_stand_in_any_order():
    columns = {"day": CASE, "from": FROM, "to": TO, "cost": COST}
    for order in itertools.permutations(columns):
        frame, report = read(csv({name: columns[name] for name in order}), layout="long")
        assert (same(frame, LEGS), report.assumptions) == (True, [])


def test_a_date_and_an_hour_make_one_observation():
    text = csv({"date": 20260301 + (CASE - 1) // 10, "hour": (CASE - 1) % 10, "zone": ITEM, "price": COST})
    frame, _ = read(text, layout="long")
    assert (same(frame, COSTS), frame.index[11]) == (True, "20260302 1")


def test_several_zones_are_named_and_one_is_kept_with_a_click():
    table = pd.DataFrame({"day": CASE, "from": FROM, "to": TO, "minutes": COST})
    text = csv(pd.concat([table.assign(fleet="van"), table.assign(fleet="lorry", minutes=2 * COST)]))
    with pytest.raises(InputError, match="both give the cost") as refusal:
        read(text, layout="long")
    assert same(remedied(text, refusal.value.report, "'fleet'", layout="long")[0], LEGS)
    assert same(read(text, layout="long", where={"fleet": "lorry"})[0], 2 * LEGS)


def test_the_price_is_taken_before_its_neighbours():
    text = csv({"row id": range(60), "day": CASE, "price area": ITEM, "Amount (MWh)": 900 + COST, "Spotpreis": COST})
    assert same(read(text, layout="long")[0], COSTS)


@pytest.mark.parametrize("names", [("scenario", "item", "probability", "cost"), ("s", "i", "p", "c")])
def test_each_observation_has_a_probability(names):
    text = csv(dict(zip(names, [CASE, ITEM, SHARES.repeat(3), COST], strict=True)))
    frame, _ = read(text, layout="long")
    assert (same(frame, COSTS), frame.attrs["row_weights"]) == (True, SHARES.tolist())


def test_an_items_weight_is_no_observations():
    text = csv({"day": CASE, "item": ITEM, "weight": np.tile([3, 1, 2], 20), "cost": COST})
    frame, report = read(text, layout="long")
    assert (frame.attrs, report.assumptions) == ({}, [])
    with pytest.raises(InputError, match="gives '1' more than one weight"):
        read(text, layout="long", columns={"weight": "weight"})


def test_in_rows_too_two_columns_name_the_element_and_a_row_gives_probabilities():
    frame, _ = read("from,to,Mon,Tue\nA,B,1,2\nA,C,3,4\nB,C,5,6\nB,A,7,8\n", layout="transposed")
    assert frame.to_dict("list") == {"A->B": [1, 2], "A->C": [3, 4], "B->C": [5, 6], "B->A": [7, 8]}
    frame, _ = read("item,wet,dry\nProbability,25%,75%\nash,1,2\nelm,3,4\n", layout="transposed")
    assert (list(frame), frame.attrs["row_weights"]) == (["ash", "elm"], [25, 75])
