from dataclasses import replace

import pandas as pd
import pytest

from dashboard.charts.export import headings
from dashboard.reports.pins import Comparison, unused_name
from dashboard.session.outcomes import MOST_PINS, Pin
from dashboard.wording.forcing import price_in_words
from engine import Box, InputError, Selection, Study, solve
from tests.roads import ARCS, SAMPLES, TEST_ROWS, roads, work_of


def pin(name, study, method="exact", **options):
    return Pin(name, study, solve(study, method, **options), "roads.csv", "", options)


def compared(*pins):
    work = work_of(roads())
    work.split_rows(mode="file", others=TEST_ROWS)
    return Comparison(pins, work.scoring(), "")


def test_the_table_has_what_differs_and_what_came_and_went():
    comparison = compared(pin("open", roads()), pin("closed", roads(force_out=["Ç->D"])))
    table = comparison.table()
    assert table.loc["Forced out"].tolist() == ["none", "'Ç->D'"]
    assert table.loc["Worst-case CVaR"].tolist() == ["10", "12"]
    assert table.loc["0.9-quantile in the chart"].tolist() == ["11", "14"]
    assert table.loc[["Came in", "Went out"], "closed"].tolist() == ["'A->B', 'B->D'", "'A->Ç', 'Ç->D'"]
    assert "Radius ε" not in table.index
    assert "Radius ε: 0.25" in comparison.in_common()


@pytest.mark.parametrize(
    ("label", "one", "other"),
    [
        ("Samples", {}, {"samples": SAMPLES + 1}),
        ("Support", *({"support": Box(upper=dict.fromkeys(ARCS, top))} for top in (20, 30))),
        ("Radius ε", {}, {"radius": 0.2500000001}),
        ("Tail share α", {}, {"alpha": 0.25}),
        ("Norm q", {}, {"norm": 2}),
    ],
)
def test_any_change_shows_even_if_it_reads_the_same(label, one, other):
    row = compared(pin("1", roads(**one)), pin("2", roads(**other)), pin("3", roads(**one))).table().loc[label]
    assert row["1"] == row["3"] != row["2"]


def test_runs_of_one_study_share_the_best_bound_and_no_colour():
    comparison = compared(pin("1", roads()), pin("2", roads(), "saa"), pin("3", roads(radius=0.5), "saa"))
    assert comparison.table().loc["Gap"].tolist() == ["0%", "0%", "9.6%"]
    assert comparison.table().loc["Unseen CVaR", "3"] == "10"
    assert len({curve.line.color for curve in comparison.chart().data}) == 3


def test_a_run_with_another_goal_keeps_its_figures_and_is_left_out_of_the_chart():
    earning = pin("earning", Study(SAMPLES, Selection(1), alpha=0.5, goal="profit"))
    comparison = compared(pin("roads", roads()), earning)
    assert comparison.table().loc["Worst-case CVaR of profit"].tolist() == ["–", "12"]
    assert "their goal is another: 'earning'" in comparison.scored_on()


def test_a_methods_options_are_a_setting():
    table = compared(pin("1", roads(), "distorted"), pin("2", roads(), "distorted", c=2)).table()
    assert table.loc["Method", "2"] == table.loc["Method", "1"] + ", c 2"


def test_a_run_on_other_elements_keeps_its_figures_and_is_left_out_of_the_chart():
    other = pin("other", Study(pd.DataFrame({"x": [1, 3]}), Selection(1), alpha=0.5))
    comparison = compared(pin("roads", roads()), other)
    assert comparison.table().loc["Worst-case CVaR", "other"] == "3"
    assert [curve.name for curve in comparison.chart().data] == ["roads"]
    assert "lack their elements: 'other'" in headings(comparison.chart())[1]
    assert compared(other).chart() is None


def test_a_run_that_saw_the_test_rows_is_not_passed_off_as_out_of_sample():
    peeked = roads(samples=pd.concat([SAMPLES, TEST_ROWS[:2]]).iloc[:, ::-1])
    words = compared(pin("fair", roads()), pin("peeked", peeked)).scored_on()
    assert "2 rows of these are also among the samples of 'peeked'" in words
    assert "'fair'" not in words


def test_wide_rows_count_as_seen_only_if_they_are_alike_to_the_end():
    samples = pd.DataFrame([[1.0] * 40, [2.0] * 40], columns=[f"e{at}" for at in range(40)])
    study = Study(samples, Selection(1))
    work = work_of(study)
    work.split_rows(mode="file", others=samples.assign(e39=[1.0, 3.0]))
    assert "But 1 row of these is" in Comparison([pin("wide", study)], work.scoring(), "").scored_on()


def test_names_are_needed_and_distinct_and_pins_are_limited():
    first = pin("Run 2", roads())
    assert unused_name([first]) == "Run 3"
    with pytest.raises(InputError, match="already pinned"):
        replace(work_of(roads()), pins=(first,)).pin(first)
    with pytest.raises(InputError, match="a name"):
        replace(first, name=" ")
    with pytest.raises(InputError, match="Unpin one"):
        replace(work_of(roads()), pins=tuple(replace(first, name=str(at)) for at in range(MOST_PINS))).pin(first)


@pytest.mark.parametrize(
    ("method", "closed", "words"),
    [
        ("exact", "Ç->D", "Forcing raises the worst-case cost of bad days by 2 min (20%)."),
        ("exact", "A->D", "Forcing changes nothing: the decision is the same without it."),
        (
            "mean",
            "B->D",
            "Forcing lowers the worst-case cost of bad days by 2 min (17%). "
            "These decisions are not proven the best for these rows and settings, so the true price may differ.",
        ),
    ],
)
def test_the_price_of_forcing_claims_no_more_than_is_proven(method, closed, words):
    assert price_in_words(solve(roads(), method), solve(roads(force_out=[closed]), method), "min") == words
