import pandas as pd
import pytest

from dashboard.session import Work
from dashboard.session.radii import evenly, round_up
from dashboard.wording.changes import inputs_in_words
from engine import Box, InputError, Selection, Study, Unrestricted, solve

SAMPLES = pd.DataFrame({"a": [10.0, 3, 4, 5], "b": [0.0, 3, 9, 1], "c": [4.0, 5, 4, 5]})


@pytest.fixture
def work():
    return Work.of_study(Study(SAMPLES, Selection(2), Box(margin=0.5), alpha=0.5, radius=1.0), "costs.csv")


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
def test_each_input_reaches_the_study_and_makes_results_stale_until_it_is_put_back(work, name, value, in_words):
    work.keep(solve(work.study()), work.stamped(None))
    before = getattr(work.inputs, name)
    work.change(**{name: value})
    assert getattr(work.study(), name) == value
    assert inputs_in_words(work.changes_since(work.results["exact"])) == in_words
    assert work.fresh_results() == {}
    work.change(**{name: before})
    assert list(work.fresh_results()) == ["exact"]


def test_the_study_is_built_once_per_change(work):
    work.change(alpha=0.25)
    study = work.study()
    work.change(problem=Selection(2))
    work.set_unit("EUR")
    assert work.study() is study


def test_a_result_that_arrives_after_an_input_changed_is_stale(work):
    origin = work.stamped(None)
    work.change(radius=3.0)
    work.keep(solve(origin.study), origin)
    assert work.is_stale(work.results["exact"])


def test_results_of_different_inputs_never_stand_side_by_side(work):
    work.keep(solve(work.study(), "saa"), work.stamped(None))
    work.change(alpha=1.0)
    work.keep(solve(work.study()), work.stamped(None))
    assert list(work.results) == ["exact"]


def test_a_sweep_outlives_the_radius_and_answers_for_its_own_radii(work):
    origin = work.stamped(None, "sweep")
    for radius in (2.0, 0.0):
        work.keep_swept(solve(origin.study.replace(radius=radius)), origin)
    assert [result.radius for result in work.sweeps["exact"].value.in_order()] == [0, 2]
    assert work.fresh_results() == {}
    work.change(radius=2.0)
    assert work.fresh_results()["exact"].radius == 2
    work.change(alpha=1.0)
    assert work.fresh_results() == {}


def test_a_refusal_keeps_what_was_entered(work):
    work.change(problem=Selection(7))
    for _ in range(2):
        with pytest.raises(InputError, match="7"):
            solve(work.study())
    assert work.inputs.problem == Selection(7)


def test_more_rows_of_the_same_elements_keep_the_settings(work):
    computed = work.stamped(None)
    work.use_table(pd.concat([SAMPLES, SAMPLES + 1], ignore_index=True), "more.csv")
    assert (work.inputs.problem, work.inputs.radius, len(work.study().costs)) == (Selection(2), 1, 8)
    assert work.changes_since(computed) == ["samples"]


@pytest.mark.parametrize("scale", [1e-3, 1e6])
def test_an_unrelated_table_starts_afresh_with_a_radius_of_its_own_scale(work, scale):
    work.change(force_out=("a",))
    work.use_table(SAMPLES.rename(columns=str.upper) * scale, "other.csv")
    assert (work.inputs.problem, work.inputs.force_out) == (Selection(2), ())
    work.change(problem=Selection(1))
    assert scale / 100 < work.study().radius == work.inputs.radius < 10 * scale
    assert work.inputs.radius in work.radii()


def test_a_radius_typed_before_the_problem_is_kept(work):
    work.change(problem=None)
    work.use_table(SAMPLES.rename(columns=str.upper), "other.csv")
    work.change(radius=0.123)
    work.change(problem=Selection(1))
    assert work.study().radius == 0.123


def test_scoring_says_which_rows_and_how_many(work):
    assert not work.scoring().out_of_sample
    assert work.scoring().label.startswith("In-sample: scored on the 4 rows")

    work.split_rows(mode="file", others=SAMPLES.head(3) * 2, others_source="of march.csv")
    assert work.scoring().label == "Out of sample: scored on 3 rows of march.csv"
    assert work.scoring().scorer.costs([["a", "c"]])[0].tolist() == [28, 16, 16]


def test_an_example_is_scored_on_fresh_draws_only_while_its_samples_are_in_use(work):
    work.load_example("power")
    assert work.scoring().label.startswith("Out of sample: scored on 100,000 fresh draws")
    work.use_table(work.data.samples * 2, "edited.csv")
    work.use_all_rows()
    assert not work.scoring().out_of_sample


def test_radii_are_round_numbers():
    assert [round_up(value) for value in (0.011, 0.2, 0.21, 3, 7000)] == [0.02, 0.2, 0.25, 5, 10_000]
    assert evenly(0.4, 4) == (0, 0.1, 0.2, 0.3, 0.4)


def test_what_a_page_computed_goes_when_the_samples_are_of_other_things(work):
    work.keep_stability({0.0: ("a", "b")}, work.stamped(None, "sweep"))
    work.set_effort(time_limit=5)
    work.use_table(SAMPLES * 2, "dearer.csv")
    assert work.is_stale(work.stability)
    work.use_table(SAMPLES.add_prefix("hour "), "prices.csv")
    assert (work.stability, work.effort.time_limit) == (None, 5)


def test_an_examples_template_with_other_costs_gets_a_support_and_radius_of_its_own():
    work = Work.of_example("knapsack")
    example = work.study()
    work.use_table(example.samples * 1000, "mine.csv")
    study = work.study()
    assert (study.problem, study.support) == (example.problem, Unrestricted())
    assert study.radius > 100 * example.radius


def test_holding_out_some_of_an_examples_rows_keeps_its_settings():
    work = Work.of_example("knapsack")
    example = work.study()
    work.use_table(example.samples[:20], work.data.source)
    assert (work.inputs.support, work.inputs.radius) == (example.support, example.radius)
