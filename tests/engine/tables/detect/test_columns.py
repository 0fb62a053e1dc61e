"""Keys, codes and weights are no costs, and costs that only resemble them stay."""

import numpy as np
import pytest

from engine import InputError
from engine.tables import Options, parse_samples
from tests.tables import COSTS, csv, read, remedied, roles, same

ROW = np.arange(20)
SHARES = np.repeat([0.08, 0.03], [8, 12])
KEYS = {
    "year and month": {"yr": 2024 + (ROW + 6) // 12, "mo": (ROW + 6) % 12 + 1},
    "Spanish": {"Año": 2021 + ROW // 4, "Trimestre": ROW % 4 + 1},
    "Finnish": {"vuosi": ROW * 0 + 2026, "kuukausi": 1 + ROW // 10, "päivä": ROW % 10 + 1},
    "Russian": {"год": 2026 - ROW // 12, "месяц": 12 - ROW % 12},
    "in no known words": {"blwyddyn": 2021 + ROW // 4, "chwarter": ROW % 4 + 1},
    "months as one number": {"ym": 202401 + ROW // 12 * 100 + ROW % 12},
    "weekdays": {"day_of_week": ROW % 5},
    "fiscal": {"Fiscal Year": 2007 + ROW, "FISCAL_QTR": ROW * 0 + 4},
    "a station": {"station": ROW * 0 + 433},
    "two stations": {"STATIONID": 10 + ROW // 10},
    "stores in turn": {"Filiale": np.tile([12, 7], 10)},
    "postcodes": {"zip": 10115 + ROW * 7919 % 500},
    "a code in no known word": {"gorsaf": ROW * 0 + 72503},
}


@pytest.mark.parametrize("kind", KEYS)
@pytest.mark.parametrize("last", [False, True])
def test_keys_and_codes_are_not_costs(kind, last):
    text = csv({**COSTS, **KEYS[kind]} if last else {**KEYS[kind], **COSTS})
    assert same(read(text)[0], COSTS)
    assert read(text, keep_columns=list(KEYS[kind]))[0].shape == (20, 3 + len(KEYS[kind]))


@pytest.mark.parametrize(
    "costs",
    [
        {"Station": 10 + ROW * 7 % 13, "Madrid": 12 + ROW * 5 % 11},
        {"Mon": 3 + ROW * 7 % 5, "Tue": 4 + ROW * 3 % 7},
        {"fixed price": ROW * 0 + 30},
        {"weekend rate": np.where(ROW % 7 < 5, 10, 15)},
        {"p": 1 + ROW / 7, "q": ROW / 30 + 0.1, "w": 2 + ROW / 3},
        {"Hour 1": 1 + ROW % 2, "Q1": 7 + ROW * 3 % 5},
    ],
    ids=lambda costs: next(iter(costs)),
)
def test_costs_that_resemble_keys_stay_and_raise_no_doubt(costs):
    frame, report = read(csv({**COSTS, **costs}))
    assert same(frame, {**COSTS, **costs})
    assert report.assumptions == []


@pytest.mark.parametrize(
    ("name", "weights", "guessed"),
    [
        *((name, SHARES, False) for name in ("p", "Prob.", "Wahrscheinlichkeit", "probabilité", "確率", "weight", "w")),
        ("Probabilidad del escenario", SHARES, False),
        ("Probability (%)", 100 * SHARES, False),
        ("pi", (np.arange(1, 21) / 210).round(3), False),
        ("tebygolrwydd", SHARES, True),
        ("scenario_weight", 1 + ROW % 3, True),
    ],
)
def test_a_column_of_weights(name, weights, guessed):
    frame, report = read(csv({**COSTS, name: weights}))
    assert same(frame, COSTS)
    assert frame.attrs == {"row_weights": weights.tolist(), "weight_column": name}
    assert bool(report.assumptions) == guessed


@pytest.mark.parametrize("name", ["weight", "Häufigkeit", "frequency", "rain probability"])
def test_what_may_be_weights_stays_a_cost_until_a_click(name):
    text = csv({**COSTS, name: 1 + ROW * 7 % 5})
    frame, report = read(text)
    assert name in frame
    frame, report = remedied(text, report, "weights")
    assert same(frame, COSTS)
    assert (frame.attrs["row_weights"], report.assumptions) == ((1 + ROW * 7 % 5).tolist(), [])


def test_probabilities_with_a_gap_are_not_used_and_that_is_said():
    frame, report = read("probability,a\n0.5,1\n,2\n0.25,3\n")
    assert (frame.to_dict("list"), frame.attrs) == ({"a": [1, 2, 3]}, {})
    assert "has gaps" in report.assumptions[0]


def test_a_share_among_shares_is_no_weight():
    assert list(read(csv({"a": SHARES, "b": SHARES[::-1]}))[0]) == ["a", "b"]


def test_weights_follow_their_rows_and_have_the_tables_decimal_mark():
    frame, _ = read("p;a;b\n0,5;1;2\n0,2;;4\n0,3;5;6\n", missing="drop-rows")
    assert frame.attrs["row_weights"] == [0.5, 0.3]
    assert read("probability,a\n25%,1\n75%,2\n")[0].attrs["row_weights"] == [25, 75]


@pytest.mark.parametrize(("cells", "cause"), [("1,-2", "negative"), ("0,0", "all zero"), ("1,", "row 3, column 'n'")])
def test_bad_weights_are_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        read(csv({"a": [1.5, 2.5], "n": cells.split(",")}), columns={"weight": "n"})


def test_every_column_has_one_role_and_any_can_be_changed():
    text = csv({"id": ROW, "date": 20260301 + ROW, "sky": "grey", "p": SHARES, **COSTS, "spare": ""}).encode()
    found = {"id": "observation", "date": "time", "sky": "label", "p": "weight", "spare": "left out"}
    assert roles(read(text)[1]) == found | dict.fromkeys(COSTS, "cost")
    options = Options()
    for column, role in [("ash", "left out"), ("ash", "label"), ("elm", "weight"), ("id", "cost"), ("ash", "cost")]:
        options = options.with_role(column, role)
        assert roles(parse_samples(text, options)[1])[column] == role
    assert list(parse_samples(text, options)[0]) == ["id", "p", "ash", "fir"]


def test_rows_are_filtered_by_text_or_number():
    text = csv({"zone": np.tile(["North", "South"], 10), "grade": 1 + ROW * ROW % 3, **COSTS})
    assert same(read(text, where={"zone": "north"}, drop_columns=["grade"])[0], COSTS[::2])
    assert same(read(text, where={"Zone": ["South"], "grade": 1.0})[0], COSTS[(ROW % 6 == 3)])
    assert read(text, where={"zone": "North"})[1].categories["zone"] == ["North", "South"]
    with pytest.raises(InputError, match=r"No row has 'Nord' \(nearest: 'North'\)"):
        read(text, where={"zone": "Nord"})
