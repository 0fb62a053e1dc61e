"""What may be wrong with a table is named with a remedy, and a sound table raises no doubt."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_samples
from engine.tables import Options, TableError, oldest_first
from tests.tables import COSTS, csv, read, remedied, same

DAYS = pd.date_range("2026-01-25", periods=20)


@pytest.mark.parametrize(
    ("code", "rows"),
    [
        (-99.99, [4]),
        (-999, [4]),
        (999.9, [4]),
        (-9999, [0, 19]),
        (99, [2, 5]),
        (-1, [2, 5]),
        (-32768, [3]),
        (1e20, [3]),
        (-5555, [1, 2, 7]),
    ],
)
def test_a_code_for_no_value(code, rows):
    coded = COSTS.copy()
    coded.loc[rows, "elm"] = code
    frame, report = read(csv(coded))
    assert same(frame, coded)
    assert same(remedied(csv(coded), report, "'elm'")[0], COSTS.drop(rows))
    with pytest.raises(InputError, match=f"row {rows[0] + 2}, column 'elm' has the code for no value"):
        read(csv(coded), missing_codes=[code])


def test_a_code_among_returns_in_a_long_table_and_in_a_whole_column():
    returns = (2 * COSTS - 45).assign(oak=-99.99)
    returns.loc[:2, "ash"] = -99.99
    text = csv(returns.reset_index(names="week").melt("week"), sep=";", decimal=",")
    report = read(text, layout="long")[1]
    assert "'ash', 'oak'" in report.assumptions[0]
    assert same(remedied(text, report, "-99.99", layout="long")[0], returns.loc[3:, :"fir"])


@pytest.mark.parametrize("seed", range(12))
def test_generated_costs_raise_no_doubt(seed):
    rng = np.random.default_rng(seed)
    shape = (int(rng.choice([12, 40, 300])), int(rng.choice([2, 5, 30])))
    costs = [
        rng.lognormal(3, 1, shape).round(2),
        rng.standard_t(3, shape).round(1),
        rng.integers(0, 100, shape),
        rng.poisson(2, shape),
    ][seed % 4]
    frame, report = read(csv(pd.DataFrame(costs).add_prefix("item ")))
    assert np.array_equal(frame, costs)
    assert report.assumptions == []


@pytest.mark.parametrize(("row", "number"), [(0, 2), (19, 21)])
def test_a_first_or_last_row_unlike_all_others(row, number):
    odd = COSTS.copy()
    odd.loc[row] = [1500, 2200, 900]
    assert same(remedied(csv(odd), read(csv(odd))[1], f"Row {number} is unlike")[0], COSTS.drop(row))


DATED = csv(COSTS.set_axis(DAYS.rename("date")), index=True)


@pytest.mark.parametrize(
    "second",
    [
        "\nJahreswerte\ndate,ash,elm,fir\n2025,20.5,21.5,22.5\n2026,19.5,23.5,21.5\n",
        "\ndate,oak,yew,box\n2026-01-25,20.5,21.5,22.5\n2026-01-26,19.5,23.5,21.5\n",
        "date,oak,yew,box\n2026-01-25,20.5,21.5,22.5\n",
        "\n2026-01,20.5,21.5,22.5\n2026-02,19.5,23.5,21.5\n",
        "\nVolumes\n2026-01-25,900,800,700\n2026-01-26,950,850,750\n",
        "\nwood,density\nash,0.7\nelm,0.6\nfir,0.4\n",
        "\nday,a,b,c,d\n1,2.5,3.5,4.5,5.5\n2,2.5,3.5,4.5,5.5\n",
    ],
    ids=range(7),
)
@pytest.mark.parametrize("missing", ["refuse", "drop-rows"])
def test_a_second_table_under_the_first(second, missing):
    try:
        report = read(DATED + second, missing=missing)[1]
    except TableError as error:
        report = error.report
    assert same(remedied(DATED + second, report, "second table")[0], COSTS)


def test_a_refusal_names_the_second_table_that_caused_it(tmp_path):
    (tmp_path / "costs.csv").write_text(DATED + "\ndate,oak,yew,box\n2026-01-25,20.5,21.5,22.5\n")
    with pytest.raises(InputError, match=r"'oak'.*second table seems to begin in row 23.*drop_rows=\[23, 24\]"):
        read_samples(tmp_path / "costs.csv")


def test_a_gap_or_the_header_again_makes_no_second_table():
    header, *lines = DATED.splitlines(keepends=True)
    frame, report = read("".join([header, *lines[:8], "\n", *lines[8:14], "\n", header, *lines[14:]]))
    assert same(frame, COSTS)
    assert report.assumptions == []


def test_a_smaller_table_above_the_one_that_is_read():
    text = "x,y\n1.5,2.5\n3.5,4.5\n5.5,6.5\n\n" + csv(pd.concat([COSTS, COSTS.add_suffix("2")], axis=1))
    frame, report = read(text)
    assert frame.shape == (20, 6)
    assert list(remedied(text, report, "another table")[0]) == ["x", "y"]


@pytest.mark.parametrize(("gaps", "doubted"), [(2, False), (3, True)])
def test_more_than_a_tenth_of_the_rows_dropped(gaps, doubted):
    text = csv(COSTS.assign(elm=COSTS["elm"].shift(gaps)))
    report = read(text, missing="drop-rows")[1]
    assert bool(report.assumptions) == doubted
    if doubted:
        assert same(remedied(text, report, "3 of 20 rows", missing="drop-rows")[0], COSTS[["ash", "fir"]])


def test_dates_that_come_once_for_each_zone():
    text = csv({"date": DAYS[:10].repeat(2), "Gebiet": ["Nord", "Süd"] * 10, **COSTS})
    assert same(remedied(text, read(text)[1], "'Gebiet'")[0], COSTS[::2])


@pytest.mark.parametrize(
    "labels",
    [
        {"date": DAYS},
        {"id": range(20), "Datum": DAYS.strftime("%d.%m.%Y")},
        {"when": DAYS.strftime("%m/%d/%Y")},
        {"year": 2024 + np.arange(20) // 12, "month": np.arange(20) % 12 + 1},
        {"date": DAYS[:10].repeat(2), "time": ["8:00", "17:00"] * 10},
    ],
    ids=range(5),
)
def test_dates_that_run_backwards_keep_their_order_with_a_warning_and_can_be_sorted(tmp_path, labels):
    table = pd.DataFrame({**labels, "p": np.arange(1, 21) / 210, **COSTS})
    assert read(csv(table))[1].assumptions == []
    (tmp_path / "costs.csv").write_text(csv(table[::-1]))
    with pytest.warns(UserWarning, match="newest to oldest"):
        assert same(read_samples(tmp_path / "costs.csv"), COSTS[::-1])
    frame, report = read(csv(table[::-1]))
    frame = oldest_first(frame, report)
    assert same(frame, COSTS)
    assert (frame.attrs["row_weights"], report.assumptions) == (table["p"].tolist(), [])


def test_a_warning_names_the_option_that_mends_it(tmp_path):
    (tmp_path / "costs.csv").write_text("a,b\n1.5,-999\n2.5,3.5\n3.5,4\n")
    with pytest.warns(UserWarning, match=r"'b'.*missing_codes=\[-999\], missing='drop-rows'"):
        read_samples(tmp_path / "costs.csv")


def test_a_remedy_adds_to_the_options_and_undoes_what_it_contradicts():
    options = Options(drop_rows=(2, 3), keep_columns=("a",), columns={"weight": "b"}, where={"zone": "x"})
    changed = options.changed(keep_rows=[3], drop_columns=["a", "b"], where={"fleet": "y"})
    assert changed == Options(
        drop_rows=(2,), keep_rows=(3,), drop_columns=("a", "b"), where={"zone": "x", "fleet": "y"}
    )
