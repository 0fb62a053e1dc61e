import itertools
import math

import numpy as np
import pytest
from hypothesis import given

import engine
from engine.methods.adversary import Adversary
from engine.methods.row_generation import nearest_levels
from engine.run import Run
from tests import oracle
from tests.studies import BOUNDED, seeded, studies, two_samples


def equal_atom_value(study, x):
    """Try every set of whole samples. Within one, the worst case is that of the mean, with all of the radius."""
    count = round(study.alpha * len(study.costs))
    fixed = study.replace(support=study.region.explicit(study.elements), alpha=1)
    balls = (
        fixed.replace(samples=study.samples.iloc[list(rows)]).ball
        for rows in itertools.combinations(range(len(study.costs)), count)
    )
    return max(ball.worst_tail(x, study.radius / study.alpha).mean @ x for ball in balls)


@seeded(40)
@given(studies(supports=BOUNDED, whole_tail=True))
def test_the_adversary_finds_the_worst_whole_samples(study):
    x = np.resize([1.0, 1, 0], len(study.elements))
    tail = Adversary(study, Run(1e-7)).worst_tail(x)
    assert tail.mean @ x == oracle.near(equal_atom_value(study, x), study)


@seeded(25)
@given(studies(supports=BOUNDED, whole_tail=True))
def test_row_generation_minimises_the_equal_atom_value(study):
    result, adversary = engine.solve(study, "row-generation", 1e-6), Adversary(study, Run(1e-7))
    oracle.check_claims(study, result, oracle.optimum(study))
    assert result.status == "solved"
    assert result.objective == oracle.near(oracle.least(study, lambda x: adversary.worst_tail(x).mean @ x), study)
    lower, upper = ([bounds[side] for bounds in result.details["rounds"]] for side in ("lower", "upper"))
    assert (lower, upper) == (sorted(lower), sorted(upper, reverse=True))


def test_the_counterexample_shows_both_values_and_says_why():
    result = engine.solve(two_samples(), "row-generation")
    assert (result.objective, result.worst_case_cvar) == (pytest.approx(14), pytest.approx(110 / 7))
    assert "14, is below this decision's true worst case, 15.7143" in result.notes[0]
    assert engine.solve(two_samples(radius=20), "row-generation").notes == ()


def test_a_broken_tail_names_the_nearest_levels():
    assert nearest_levels(0.25, 30) == [7 / 30, 8 / 30]
    assert nearest_levels(0.01, 30) == [1 / 30]
    assert nearest_levels(0.28, 25) == []
    with pytest.raises(engine.InputError, match=r"0.5 \(1/2\) or 1 \(2/2\)"):
        engine.solve(two_samples(alpha=0.7, norm=math.inf), "row-generation")


def test_a_level_typed_as_the_message_shows_it_works():
    assert nearest_levels(0.2333333333, 30) == []
