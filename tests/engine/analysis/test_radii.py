"""Fixed prices and extreme units leave the range of radii usable."""

import pandas as pd
import pytest

from engine import Box, Ellipsoid, Polytope, Selection, Study, Unrestricted, validate
from engine.analysis.radii import radius_scale
from engine.analysis.stability import decisions_by_radius

SUPPORTS = [Unrestricted(), Box(margin=0.2), Box(margin=0), Polytope(margin=0.2), Ellipsoid(margin=0.2)]


def with_contract(price, support, unit=1.0):
    return Study(unit * pd.DataFrame({"contract": [price] * 30, "spot": [0.05, 0.3, 0.2] * 10}), Selection(1), support)


@pytest.mark.parametrize("support", SUPPORTS, ids=lambda support: support.kind)
@pytest.mark.parametrize("price", [0.1, 0.07, 0.123, -0.1, 0])
def test_a_fixed_price_does_not_set_the_scale(price, support):
    assert 1e-3 < radius_scale(with_contract(price, support)) < 0.1


@pytest.mark.parametrize(("price", "support"), list(zip([0.1, 0.07, 0.123, -0.1, 0.1], SUPPORTS, strict=True)))
def test_a_fixed_price_can_be_validated(price, support):
    found = validate(with_contract(price, support), folds=2)
    assert (found.chosen, found.score) == (("contract",), pytest.approx(price))
    assert not [note for note in found.notes if "Neighbouring" in note or "higher than" in note]


@pytest.mark.parametrize(("price", "scale"), [(0.1, 0.01), (0.07, 0.007), (0, 0.1)])
def test_with_fixed_prices_only_the_scale_is_that_of_the_prices(price, scale):
    study = Study(pd.DataFrame(price, range(30), ["a", "b"]), Selection(1), Box(margin=0.2))
    assert radius_scale(study) == scale


def test_a_small_true_spread_is_not_taken_for_rounding():
    study = Study(pd.DataFrame({"a": [1e6, 1e6 + 0.02]}), Selection(1), Box(margin=0), alpha=1)
    assert radius_scale(study) == pytest.approx(0.01, rel=0.11)


@pytest.mark.parametrize("unit", [1e-320, 1e-12, 1e12, 1e100])
def test_any_unit_gives_radii_that_a_study_takes(unit):
    study = with_contract(0.1, Unrestricted(), unit)
    assert study.replace(radius=radius_scale(study)).radius > 0


def test_a_price_that_means_never_leaves_the_other_decisions_alone():
    study = with_contract(0.1, Box(margin=0.2))
    study = study.replace(samples=study.samples.assign(never=1e9))
    assert {result.chosen for result in decisions_by_radius(study)} == {("contract",)}
