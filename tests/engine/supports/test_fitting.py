import numpy as np
import pandas as pd
import pytest

import engine
from engine.checks import limits
from tests.studies import table, two_samples

NAMES = ("a", "b")
COSTS = np.array([[1.0, -2], [5, 4]])


def test_a_box_margin_is_a_share_of_the_range():
    region = engine.Box(margin=0.5).fit(NAMES, COSTS)
    assert (list(region.lower), list(region.upper)) == ([0, -2], [7, 7])


def test_a_budget_margin_caps_the_total():
    region = engine.Polytope(margin=1, budget_margin=0.1).fit(NAMES, COSTS)
    assert list(region.contains(np.array([[5, 5], [5, 5.01]]))) == [True, False]


@pytest.mark.parametrize("rows", [1, 2, 4, 30])
def test_a_fitted_ellipsoid_just_holds_every_sample_and_a_margin_lengthens_its_axes(rows):
    costs = np.random.default_rng(rows).gamma(2, 2, (rows, 6))
    costs[:, 0] = 3
    tight, wide = (engine.Ellipsoid(margin=margin).fit(tuple("abcdef"), costs) for margin in (0, 0.5))
    offsets = costs - costs.mean(axis=0)
    assert np.linalg.eigvalsh(tight.shape).min() > 0
    assert np.diag(offsets @ np.linalg.inv(tight.shape) @ offsets.T).max() == pytest.approx(1 if rows > 1 else 0)
    assert wide.shape == pytest.approx(2.25 * tight.shape)


@pytest.mark.parametrize(
    "support", [engine.Box(margin=0.2), engine.Polytope(margin=0.2, budget_margin=0), engine.Ellipsoid(margin=0.2)]
)
def test_a_support_written_out_prices_alike(support):
    study = two_samples(support=support)
    written = study.replace(support=study.region.explicit(study.elements))
    assert "margin" not in written.to_dict()["support"]
    assert engine.solve(written).worst_case_cvar == pytest.approx(engine.solve(study).worst_case_cvar)


def area(corners):
    return (corners[:, 0] @ np.roll(corners[:, 1], -1) - corners[:, 1] @ np.roll(corners[:, 0], -1)) / 2


def test_outlines_have_the_areas_of_the_projections():
    names, costs = ("a", "b", "c"), np.array([[1.0, 1, 1]])
    budget = engine.Row(dict.fromkeys(names, 1), "<=", 6)
    cut = engine.Polytope(upper=dict.fromkeys(names, 4), constraints=[budget]).fit(names, costs)
    assert area(cut.outline(0, 1)) == pytest.approx(16 - 2, rel=1e-5)
    shape = {"a": {"a": 1}, "b": {"b": 0.25}, "c": {"c": 1}}
    oval = engine.Ellipsoid(center=dict.fromkeys(names, 1), shape=shape).fit(names, costs)
    assert area(oval.outline(0, 1)) == pytest.approx(np.pi / 2, rel=0.005)


@pytest.mark.parametrize(
    ("support", "cause"),
    [
        ({"kind": "box", "upper": {"a": 9, "b": 9}}, "row 1 .* 'a' is 10, above its upper bound of 9"),
        ({"kind": "box", "margin": 0, "lower": {"b": 1}}, "row 1 .* 'b' is 0, below its lower bound of 1"),
        ({"kind": "box", "upper": {"a": 10}}, "missing from the upper bounds: 'b'"),
        ({"kind": "box"}, "either 'upper' or 'margin'"),
        ({"kind": "box", "margin": -1}, "margin must be at least 0"),
        ({"kind": "polytope", "margin": 0, "constraints": [{"terms": {"b": 1}, "sense": "<=", "rhs": 2}]}, "row 2"),
        ({"kind": "ellipsoid", "center": {"a": 3, "b": 3}, "shape": {"a": {"a": 1}, "b": {"b": 9}}}, "row 1 .* 'a'"),
        ({"kind": "ellipsoid", "center": {"a": 3, "b": 3}, "shape": {"a": {"a": 1}, "b": {}}}, "positive definite"),
        ({"kind": "ellipsoid", "center": {"a": 3, "b": 3}, "shape": {"a": {"b": 1}, "b": {}}}, "symmetric"),
        ({"kind": "sphere"}, "needs a kind"),
    ],
)
def test_a_mistaken_support_is_refused_with_its_cause(support, cause):
    with pytest.raises(engine.InputError, match=cause):
        engine.Study.from_dict({**two_samples().to_dict(), "support": support})


def test_an_ellipsoid_has_a_limit_on_its_dimension():
    wide = pd.DataFrame(np.ones((2, limits.ELLIPSOID_ELEMENTS + 1)))
    with pytest.raises(engine.InputError, match="at most 500 elements"):
        engine.Study(wide, engine.Selection(1), engine.Ellipsoid(margin=0))


def test_a_margin_is_fitted_anew_to_new_samples():
    study = two_samples(support=engine.Box(margin=0)).replace(samples=table([[1, 2], [3, 1]]))
    assert list(study.region.upper) == [3, 2]
