from dataclasses import replace

import pandas as pd
import pytest

from dashboard.wording import summary
from engine import Progress, Selection, Study, solve
from tests.roads import roads


@pytest.fixture(scope="module")
def result():
    return solve(Study(pd.DataFrame({"a": [1.0, 3.0], "b": [4.0, 5.0]}), Selection(1), alpha=0.5))


@pytest.mark.parametrize(
    ("gap", "shown"), [(0, "0%"), (1e-15, "0%"), (1e-7, "0.001%"), (1e-4, "0.01%"), (0.1231, "12.4%"), (None, "–")]
)
def test_a_gap_is_rounded_up(gap, shown):
    assert summary.gap_in_percent(gap) == shown


def test_only_a_closed_gap_is_called_the_best(result):
    assert summary.what_is_proven(result) == "Proven the best for these rows and settings. Other days may differ."
    words = summary.what_is_proven(replace(result, lower_bound=2.7, gap=0.1))
    assert "for these rows and settings: no decision's worst case is below 2.7, a gap of 10%." in words
    assert "Nothing is proven" in summary.what_is_proven(replace(result, lower_bound=None, gap=None))


def test_a_bound_is_never_rounded_up(result):
    nearly = replace(result, lower_bound=2.999996, gap=2e-6)
    assert "to within 0.001%" in summary.what_is_proven(nearly)
    assert "below 2.9999, a gap of 0.011%" in summary.what_is_proven(replace(nearly, gap=1.01e-4))
    assert summary.figures(nearly)["Lower bound"] == "2.9999"


def test_a_bound_on_a_profit_is_never_rounded_down(result):
    nearly = replace(result, goal="profit", lower_bound=None, upper_bound=3.000004, gap=2e-6)
    assert "above 3.0001," in summary.what_is_proven(replace(nearly, gap=0.1))
    assert summary.figures(nearly)["Upper bound"] == "3.0001"
    assert summary.bounds_in_words(Progress(1, 3, 4), "profit") == "best so far 3, bound 4"


def test_a_stopped_run_is_never_called_solved(result):
    stopped = replace(result, status="time_limit", lower_bound=2.7, gap=0.1)
    assert summary.figures(stopped)["Status"] == "Stopped at the time limit"
    assert summary.what_is_proven(stopped).startswith("Stopped at the time limit")


def test_the_same_decision_gets_the_same_letter(result):
    assert summary.letters([result, replace(result, chosen=("b",)), result]) == ["A", "B", "A"]


def test_the_robust_decision_is_set_against_the_simpler_ones_in_words():
    results = {method: solve(roads(), method) for method in ("exact", "saa", "mean")}
    assert summary.against_the_simpler(results, "min") == (
        "The robust decision is the same as the sample optimum. Against the mean optimum, the robust decision costs "
        "2 min less on bad days at worst, and 0.75 min more on the average sample row."
    )
    assert summary.against_the_simpler({"saa": results["saa"], "mean": results["mean"]}) == ""
