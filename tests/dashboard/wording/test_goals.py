from dashboard.wording.goals import words_for


def test_a_profit_is_worse_when_it_is_lower():
    assert words_for("cost").is_worse(3, 2)
    assert words_for("profit").is_worse(2, 3)
    assert not words_for("profit").is_worse(2, 2)


def test_a_level_counts_the_cases_that_are_no_worse():
    assert words_for("cost").quantile(0.9) == "the cost that 90% of cases stay under"
    assert words_for("profit").quantile(0.9) == "the profit that 90% of cases reach"
