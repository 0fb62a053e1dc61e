import pandas as pd
import pytest

from dashboard.ranges import evenly, round_up
from dashboard.session import Session
from engine import Box, InputError, Selection, Study, Unrestricted, solve

SAMPLES = pd.DataFrame({"a": [10.0, 3, 4, 5], "b": [0.0, 3, 9, 1], "c": [4.0, 5, 4, 5]})


@pytest.fixture
def session():
    session = Session()
    session.adopt(Study(SAMPLES, Selection(2), Box(margin=0.5), alpha=0.5, radius=1.0), "costs.csv")
    return session


@pytest.mark.parametrize(
    ("name", "value", "in_words"),
    [
        ("problem", Selection(1), "problem"),
        ("support", Unrestricted(), "support"),
        ("norm", 2.0, "norm"),
        ("alpha", 0.25, "tail share"),
        ("radius", 2.0, "radius"),
        ("force_in", ("a",), "forced elements"),
        ("force_out", ("a",), "forced elements"),
    ],
)
def test_each_input_reaches_the_study_and_makes_results_stale_until_it_is_put_back(session, name, value, in_words):
    session.keep(solve(session.study()), session.stamped(None))
    before = getattr(session, name)
    setattr(session, name, value)
    assert getattr(session.study(), name) == value
    assert session.changes_since(session.results["exact"]) == [in_words]
    assert session.fresh_results() == {}
    setattr(session, name, before)
    assert list(session.fresh_results()) == ["exact"]


def test_the_study_is_built_once_per_change(session):
    session.alpha = 0.25
    study = session.study()
    session.problem, session.unit = Selection(2), "EUR"
    assert session.study() is study


def test_a_result_that_arrives_after_an_input_changed_is_stale(session):
    origin = session.stamped(None)
    session.radius = 3.0
    session.keep(solve(origin.study), origin)
    assert session.is_stale(session.results["exact"])


def test_results_of_different_inputs_never_stand_side_by_side(session):
    session.keep(solve(session.study(), "saa"), session.stamped(None))
    session.alpha = 1.0
    session.keep(solve(session.study()), session.stamped(None))
    assert list(session.results) == ["exact"]


def test_a_sweep_outlives_the_radius_and_answers_for_its_own_radii(session):
    origin = session.stamped(None, radius=False)
    for radius in (2.0, 0.0):
        session.keep_swept(solve(origin.study.replace(radius=radius)), origin)
    assert [result.radius for result in session.sweeps["exact"].value.in_order()] == [0, 2]
    assert session.fresh_results() == {}
    session.radius = 2.0
    assert session.fresh_results()["exact"].radius == 2
    session.alpha = 1.0
    assert session.fresh_results() == {}


def test_a_refusal_keeps_what_was_entered(session):
    session.problem = Selection(7)
    for _ in range(2):
        with pytest.raises(InputError, match="7"):
            solve(session.study())
    assert session.problem == Selection(7)


def test_more_rows_of_the_same_elements_keep_the_settings(session):
    computed = session.stamped(None)
    session.set_samples(pd.concat([SAMPLES, SAMPLES + 1], ignore_index=True), "more.csv")
    assert (session.problem, session.radius, len(session.study().costs)) == (Selection(2), 1, 8)
    assert session.changes_since(computed) == ["samples"]


@pytest.mark.parametrize("scale", [1e-3, 1e6])
def test_an_unrelated_table_starts_afresh_with_a_radius_of_its_own_scale(session, scale):
    session.force_out = ("a",)
    session.set_samples(SAMPLES.rename(columns=str.upper) * scale, "other.csv")
    assert (session.problem, session.force_out) == (None, ())
    session.problem = Selection(1)
    assert scale / 100 < session.study().radius == session.radius < 10 * scale
    assert session.radius in session.radii()


def test_a_radius_typed_before_the_problem_is_kept(session):
    session.set_samples(SAMPLES.rename(columns=str.upper), "other.csv")
    session.radius, session.problem = 0.123, Selection(1)
    assert session.study().radius == 0.123


def test_scoring_says_which_rows_and_how_many(session):
    assert not session.scoring().out_of_sample
    assert session.scoring().label.startswith("In-sample: scored on the 4 rows")

    session.set_test_rows(SAMPLES.head(3) * 2, "of march.csv")
    assert session.scoring().label == "Out of sample: scored on 3 rows of march.csv"
    assert session.scoring().scorer.costs([["a", "c"]])[0].tolist() == [28, 16, 16]


def test_an_example_is_scored_on_fresh_draws_only_while_its_samples_are_in_use(session):
    session.load_example("power")
    assert session.scoring().label.startswith("Out of sample: scored on 100,000 fresh draws")
    session.set_samples(session.samples * 2, "edited.csv")
    assert not session.scoring().out_of_sample


def test_radii_are_round_numbers():
    assert [round_up(value) for value in (0.011, 0.2, 0.21, 3, 7000)] == [0.02, 0.2, 0.25, 5, 10_000]
    assert evenly(0.4, 4) == (0, 0.1, 0.2, 0.3, 0.4)


def test_what_a_page_computed_goes_when_the_samples_are_of_other_things(session):
    session.memory |= {"computed": session.stamped("marks"), "methods": {"exact"}}
    session.set_samples(SAMPLES * 2, "dearer.csv")
    assert list(session.memory) == ["computed", "methods"]
    session.set_samples(SAMPLES.add_prefix("hour "), "prices.csv")
    assert list(session.memory) == ["methods"]


def test_an_examples_template_with_other_costs_gets_a_support_and_radius_of_its_own():
    session = Session()
    session.load_example("knapsack")
    example = session.study()
    session.set_samples(example.samples * 1000, "mine.csv")
    study = session.study()
    assert (study.problem, study.support) == (example.problem, Box(margin=0.2))
    assert study.radius > 100 * example.radius


def test_holding_out_some_of_an_examples_rows_keeps_its_settings():
    session = Session()
    session.load_example("knapsack")
    example = session.study()
    session.set_samples(example.samples[:20], session.source)
    assert (session.support, session.radius) == (example.support, example.radius)
