"""The public charts, and what profits and weights do to every chart."""

import re

import numpy as np
import pandas as pd
import pytest

from dashboard.charts import plot_decision, plot_quantiles, plot_sweep, plot_worst_case
from dashboard.charts.export import headings, table_of, words_of
from dashboard.charts.methods import convergence, owa_weights
from dashboard.charts.robustness import price_of_robustness
from dashboard.charts.stability import stability_chart
from dashboard.charts.support import support_picture
from dashboard.charts.worst_case import damage_chart
from dashboard.reports import comparison
from engine import Assignment, Box, InputError, Schedule, Selection, SpanningTree, Study, explain, solve, sweep
from engine.methods.distorted import distort
from tests.roads import TEST_ROWS, roads, work_of

pytestmark = pytest.mark.quick

EARNINGS = pd.DataFrame({"a": [10.0, 12, 30, 40], "b": [9.0, 9, 10, 11], "c": [2.0, 3, 4, 50]})
PROFITS = Study(EARNINGS, Selection(1), Box(lower={"a": 1, "b": 8, "c": 1}), alpha=0.5, radius=1, goal="profit")
LINKS = {"a": ("x", "y"), "b": ("y", "z"), "c": ("x", "z")}


def test_a_notebook_gets_the_pages_own_figures():
    study, work = roads(), work_of(roads())
    results, baseline = sweep(study, [0, 0.25, 3]), solve(study, "saa")
    assert plot_quantiles(study, results) == comparison.whole_curves(work, results)
    assert plot_sweep(study, [*results, baseline]) == comparison.against_radius(work, {"exact": results}, baseline)


def test_given_rows_are_matched_by_name():
    (curve,) = plot_quantiles(roads(), solve(roads()), rows=TEST_ROWS.iloc[:, ::-1]).data
    assert set(curve.y) == {8, 11}


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plot_quantiles(roads(), []), "takes a study"),
        (lambda: plot_decision(roads(), ["A->D"]), "takes a study"),
        (lambda: plot_worst_case(roads(), solve(PROFITS)), "another study"),
        (lambda: plot_sweep(roads(), [solve(roads())], level=90), "at most 1"),
        (lambda: plot_quantiles(roads(), solve(roads()), rows=EARNINGS), "A->Ç"),
    ],
)
def test_a_mistake_is_named(draw, cause):
    with pytest.raises(InputError, match=cause):
        draw()


def test_weights_count_as_repeated_rows_do():
    weighted = PROFITS.replace(row_weights=[3, 1, 1, 5], support=Box(margin=0.2))
    repeated = weighted.replace(samples=EARNINGS.loc[np.repeat(range(4), [3, 1, 1, 5])], row_weights=None)
    for draw in (plot_quantiles, lambda study, result: plot_sweep(study, [result])):
        assert draw(weighted, solve(weighted)).data[0].y == draw(repeated, solve(repeated)).data[0].y
    shares = table_of(plot_worst_case(weighted, solve(weighted)))["Samples"]
    assert shares[shares > 0].tolist() == pytest.approx([0.3, 0.1, 0.1, 0.5])


def test_no_chart_of_profits_speaks_of_cost_or_has_a_minus_sign():
    results, two = sweep(PROFITS, [0, 1, 4]), PROFITS.replace(problem=Selection(2))
    kinds = [Selection(1), Schedule(2), SpanningTree(LINKS), Assignment(LINKS)]
    figures = [
        plot_quantiles(PROFITS, results),
        plot_sweep(PROFITS, results),
        plot_worst_case(PROFITS, results[1]),
        damage_chart(explain(two, ["a", "b"])),
        price_of_robustness(PROFITS, {"exact": results}),
        support_picture(PROFITS, 0, 1, distort(PROFITS)),
        owa_weights(solve(PROFITS, "saa")),
        convergence(solve(PROFITS, "row-generation")),
        *(plot_decision(study, solve(study)) for study in (PROFITS.replace(problem=kind) for kind in kinds)),
    ]
    for figure in figures:
        table = table_of(figure).drop(columns=["From x", "From y", "To x", "To y"], errors="ignore")
        assert not re.findall(r"cost|cheap|\brise", figure.to_json() + table.to_csv(), re.IGNORECASE), headings(figure)
        assert (table.select_dtypes("number") >= 0).all(axis=None), headings(figure)


def test_the_best_trade_offs_of_profits_are_the_high_ones():
    # At radius 4, a falls to 3 on bad days and b stops at its floor of 8.
    study = PROFITS.replace(radius=4)
    frontier, _ = price_of_robustness(study, {"exact": sweep(study, [0, 4])}).data
    assert (frontier.x, frontier.y) == (pytest.approx((23, 9.75)), pytest.approx((3, 8)))


def test_a_dot_or_equal_bars_give_way_to_words():
    assert "same decision" in words_of(price_of_robustness(roads(), {"exact": sweep(roads(), [0, 0.1])}))
    assert "Nothing changes" in words_of(stability_chart({0: ["a"], 2: ["a"]}))
    assert "tail has the weight 0.5" in words_of(owa_weights(solve(roads(), "saa")))
    free = Study(EARNINGS, Selection(2), alpha=0.5, radius=1)
    assert words_of(damage_chart(explain(free, ["a", "b"]))).startswith("Each of the 2 elements costs 2 more")
    assert words_of(damage_chart(explain(PROFITS.replace(problem=Selection(2)), ["a", "b"]))) is None
