"""Each chart draws the right numbers, and its CSV holds them."""

import numpy as np
import pandas as pd
import pytest

from dashboard.charts.export import figure_html, headings, table_of, to_html, words_of
from dashboard.charts.methods import convergence, owa_weights
from dashboard.charts.quantiles import Curve, quantile_against_radius, quantile_curves
from dashboard.charts.robustness import price_of_robustness
from dashboard.charts.spread import element_spread
from dashboard.charts.support import support_picture
from dashboard.charts.theme import STYLES
from engine import Box, Selection, Study, Unrestricted, evaluate, solve, sweep
from engine.methods.distorted import distort
from tests.roads import HOSTILE, roads


def trace(figure, name):
    (found,) = [each for each in figure.data if each.name == name]
    return found


def test_quantile_against_radius_orders_its_points_and_names_its_rows():
    lines = {"exact": ([2, 0, 1], [7, 9, 8]), "distorted": ([0, 2], [9, 6])}
    figure = quantile_against_radius(lines, level=0.9, sample_optimum=9, scored_on="Scored on 33 rows", unit="min")
    exact, _, flat = figure.data
    assert (exact.x, exact.y) == ((0, 1, 2), (9, 8, 7))
    assert [tuple(point) for point in exact.customdata] == [("exact", 0), ("exact", 1), ("exact", 2)]
    assert (flat.x, flat.y) == ((0, 2), (9, 9))
    assert [(each.line.color, each.line.dash) for each in figure.data] == [
        STYLES[method][:2] for method in ("exact", "distorted", "saa")
    ]
    assert "Scored on 33 rows" in headings(figure)[1]
    assert list(table_of(figure).columns) == ["Series", "Radius ε (min)", "0.9-quantile of cost (min)"]


def test_quantile_curves_of_one_method_differ_in_colour_and_marker():
    curves = [Curve(HOSTILE, "exact", np.arange(1, 11)), Curve("twice", "exact", 2 * np.arange(10, 0, -1))]
    figure = quantile_curves(curves, scored_on="Scored on 10 rows")
    first, second = figure.data
    assert first.line.color == STYLES["exact"].colour != second.line.color
    assert first.marker.symbol != second.marker.symbol
    assert [note.y for note in figure.layout.annotations] == [20, 10]
    costs = table_of(figure).set_index(["Decision", "Level"])["Cost"]
    assert [costs[HOSTILE, 0.9], costs[HOSTILE, 0.905], costs["twice", 0.5]] == [9, 10, 10]


def test_weighted_profits_fall_to_their_low_tail():
    curve = Curve("a", "exact", [10, 20, 30], weights=[1, 1, 8])
    figure = quantile_curves([curve], scored_on="Scored on 3 rows", unit="EUR", goal="profit")
    profits = table_of(figure).set_index("Level")["Profit (EUR)"]
    assert profits[[0.5, 0.8, 0.85, 0.9, 0.95]].tolist() == [30, 30, 20, 20, 10]
    assert "Higher is better" in headings(figure)[1]


def test_flat_lines_give_way_to_words():
    def swept(exact):
        lines = {"exact": ([0, 2], exact), "distorted": ([0, 2], [8, 8])}
        return quantile_against_radius(lines, level=0.9, sample_optimum=9, scored_on="On 3 rows", unit="min")

    assert words_of(swept([9, 9])) == (
        "Nothing changes from radius 0 to 2: it is 9 min (Robust optimum; Sample optimum), and 8 min "
        "(Distorted sample). On 3 rows."
    )
    assert "plotly" not in figure_html(swept([9, 9]))
    assert words_of(swept([9, 9.0001])) is None
    assert "it is 5 (a)" in words_of(quantile_curves([Curve("a", "exact", [5, 5])], scored_on="On 2 rows"))


def test_the_spread_of_weighted_rows_follows_their_weights():
    table = table_of(element_spread(["a"], [[1], [2], [9]], weights=[1, 1, 8]))
    assert table.loc[0, ["Smallest", "25%", "Median"]].tolist() == [1, 9, 9]


def test_spread_gives_each_elements_quantiles_and_picks_out_the_chosen():
    figure = element_spread(["66", "b"], np.arange(101)[:, None] * [1, 2], chosen=["b"])
    box = trace(figure, "Chosen")
    assert box.x + box.lowerfence + box.q1 + box.median + box.q3 + box.upperfence == ("b", 10, 50, 100, 150, 190)
    assert figure.layout.xaxis.type == "category"
    assert table_of(figure).iloc[0].tolist() == ["66", 0, 0, 5, 25, 50, 75, 95, 100]


@pytest.mark.parametrize(("rows", "elements"), [(10_000, 100), (20, 20_000)])
def test_the_spread_of_a_large_table_is_a_small_figure_with_a_whole_csv(rows, elements):
    costs = np.random.default_rng(0).random((rows, elements))
    figure = element_spread([f"e{at}" for at in range(elements)], costs, chosen=["e7"])
    assert len(figure.to_json()) < 600_000
    assert table_of(figure)["Largest"].tolist() == costs.max(axis=0).tolist()
    assert len(trace(figure, "Chosen").x) == 1


def test_owa_weights_show_the_row_that_counts_in_part():
    table = table_of(owa_weights(solve(roads(alpha=0.4), "saa")))
    assert table["Weight"].tolist()[:2] == pytest.approx([0.25 / 0.4, 0.15 / 0.4])
    assert table["Weight"].sum() == pytest.approx(1)


def test_a_long_tail_of_weights_is_drawn_by_its_corners():
    samples = pd.DataFrame({"a": np.arange(1001.0)})
    (steps,) = owa_weights(solve(Study(samples, Selection(1), alpha=0.5), "saa")).data
    assert steps.x[:3] == (1, 500, 501)
    assert steps.y[:3] == pytest.approx([1 / 500.5, 1 / 500.5, 0.5 / 500.5])


def test_convergence_ends_with_both_bounds_at_the_optimum():
    upper, lower = convergence(solve(roads(), "row-generation")).data
    assert (upper.y[-1], lower.y[-1]) == pytest.approx((10, 10), rel=1e-4)


def test_the_price_of_robustness_prices_every_decision_at_one_radius():
    # Unrestricted with norm ∞, each arc adds radius / alpha. The direct road wins from radius 1.5.
    study = roads(support=Unrestricted(), norm=np.inf, radius=2)
    figure = price_of_robustness(study, {"exact": sweep(study, [0, 1, 2, 3])})
    assert table_of(figure).iloc[:, 1:].to_numpy() == pytest.approx(np.array([[0, 1, 9, 17.5], [2, 3, 12.25, 16.5]]))
    assert trace(figure, "Best trade-offs").x == (9, 12.25)


def test_among_few_decisions_one_that_is_beaten_is_labelled_too():
    study = roads(support=Unrestricted(), norm=np.inf, radius=0)
    figure = price_of_robustness(study, {"exact": sweep(study, [0, 1, 2, 3])})
    assert trace(figure, "Robust optimum").text == ("ε 0 to 1", "ε 2 to 3")


def test_decisions_that_lie_close_together_get_one_label():
    study = Study(pd.DataFrame({"a": [1.0, 9], "b": [1.1, 8.95], "c": [7.0, 7]}), Selection(1), alpha=0.5)
    results = [evaluate(study.replace(radius=radius), [name]) for radius, name in enumerate("abc")]
    figure = price_of_robustness(study, {"exact": results})
    assert trace(figure, "Robust optimum").text == ("ε 0", "", "ε 2")


def test_the_support_picture_is_the_papers():
    samples = pd.DataFrame({"a": [10, 3], "other": [1, 1], "b": [0, 3]})
    study = Study(samples, Selection(2), Box(upper={"a": 10, "other": 1, "b": 10}), alpha=0.5, radius=2.5)
    figure = support_picture(study, 0, 2, distort(study), unit="EUR")
    parts = {part: rows[["a", "b"]].to_numpy().tolist() for part, rows in table_of(figure).groupby("Part")}
    # The farthest sample is 10 from the anchor, and a tail sample may move 5: so each goes half of its way.
    assert parts == {
        "Support": [[0, 0], [10, 0], [10, 10], [0, 10]],
        "Sample": [[10, 0], [3, 3]],
        "Distorted sample": [[10, 5], [6.5, 6.5]],
        "Anchor": [[10, 10]],
    }
    assert trace(figure, "Distorted samples").y == (5, 6.5)
    assert figure.layout.yaxis.title.text == "Cost of b (EUR)"


def test_an_unrestricted_support_has_no_outline():
    figure = support_picture(roads(support=Unrestricted()), 0, 1)
    assert [each.name for each in figure.data] == ["Samples"]


def test_a_name_cannot_break_out_of_the_html_export():
    page = to_html(element_spread([HOSTILE], [[1.0]], unit=HOSTILE)).decode()
    assert "<b>*x*" not in page
    assert "*x*" in page
