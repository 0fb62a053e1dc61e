import pandas as pd
import pytest

from dashboard.charts.export import table_of
from dashboard.charts.stability import stability_chart
from dashboard.charts.worst_case import cost_distributions, damage_chart
from dashboard.wording.worst_case import moves_table, radius_in_words, worst_case_in_words, worst_distribution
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


def test_the_radius_in_the_unit_of_the_costs():
    assert radius_in_words(STUDY, explain(STUDY, NAMES), "min") == (
        "A radius of 2 min means that in every observation every cost may rise by 2 min at once; or, spent on the "
        "worst 50% alone, by 4 min. With 2 elements chosen, that adds at most 8 min to the bad cases; the support "
        "holds it to less."
    )
    open_ended = STUDY.replace(support=Unrestricted(), norm=1)
    assert radius_in_words(open_ended, explain(open_ended, NAMES), "min").endswith("that adds 4 min to the bad cases.")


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
