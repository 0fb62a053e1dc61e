import pandas as pd
import pytest

from dashboard.charts.export import table_of
from dashboard.charts.stability import stability_chart
from dashboard.charts.worst_case import cost_distributions, damage_chart
from dashboard.wording.worst_case import harm_in_words, moves_table, worst_case_in_words, worst_distribution
from engine import Box, Selection, Study, Unrestricted
from engine.analysis.explanation import explain

NAMES = ["Probability", "<b>"]
SAMPLES = pd.DataFrame([[10, 0], [3, 3]], index=["Monday", "Tuesday"], columns=NAMES)
STUDY = Study(SAMPLES, Selection(2), Box(upper=dict.fromkeys(NAMES, 10)), alpha=0.5, radius=2)


def test_the_worst_case_in_words():
    assert worst_case_in_words(STUDY, explain(STUDY, NAMES), "min") == (
        "In the samples, the worst 50% of cases cost 10 min on average. The worst case raises that by 5.71, to "
        "15.71 min. It does so by moving 28.6% of the probability, from 1 of the 2 observations."
    )
    trusting = STUDY.replace(radius=0)
    assert "nothing may move" in worst_case_in_words(trusting, explain(trusting, NAMES), "")


def test_the_harm_of_the_radius_in_the_unit_of_the_costs():
    assert harm_in_words(STUDY, explain(STUDY, NAMES), "min") == (
        "With 2 elements chosen, that raises the bad cases by at most 8 min; the support holds it to less."
    )
    open_ended = STUDY.replace(support=Unrestricted(), norm=1)
    assert harm_in_words(open_ended, explain(open_ended, NAMES), "min").endswith("raises the bad cases by 4 min.")


def test_a_weighted_profit_falls():
    # Tuesday has 3/4 of the mass. The tail takes 2/3 of it, and each of its two profits falls by 1 / 0.5.
    study = Study(SAMPLES, Selection(2), alpha=0.5, radius=1, goal="profit", row_weights=[1, 3])
    explanation = explain(study, NAMES)
    assert "earn 6 on average. The worst case lowers that by 4, to 2." in worst_case_in_words(study, explanation, "")
    (move,) = moves_table(study, explanation, "").to_dict("records")
    assert [move[key] for key in ("Share of it moved", "Profit before", "Profit after")] == pytest.approx([2 / 3, 6, 2])


def test_the_tables_keep_row_labels_and_every_elements_name():
    explanation = explain(STUDY, NAMES)
    (move,) = moves_table(STUDY, explanation, "").itertuples(index=False)
    assert tuple(move) == ("Tuesday", pytest.approx(4 / 7), pytest.approx(2 / 7), 7, 6, 20)
    table = worst_distribution(STUDY, explanation)
    assert table[NAMES].to_numpy().tolist() == [[10, 10], [10, 0], [3, 3]]
    assert table["Probability*"].tolist() == pytest.approx([2 / 7, 1 / 2, 3 / 14])


def test_the_charts_hold_all_the_mass_and_keep_names_as_text():
    explanation = explain(STUDY, NAMES)
    shares = table_of(cost_distributions(explanation))[["Samples", "Worst case"]]
    assert shares.sum().tolist() == pytest.approx([1, 1])
    assert shares.iloc[-1].tolist() == pytest.approx([0, 2 / 7])
    assert damage_chart(explanation).data[0].y == ("&lt;b&gt;", "Probability")
    some, always = stability_chart({0: ["<b>", "kept"], 0.5: ["kept", "late"]}).data
    assert list(zip(some.x, some.y, strict=True)) == [("0", "&lt;b&gt;"), ("0.5", "late")]
    assert always.y == ("kept", "kept")
