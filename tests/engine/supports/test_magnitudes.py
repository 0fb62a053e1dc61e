"""Huge and tiny costs, bounds and scales beside ordinary ones."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

import engine
from engine.methods.adversary import Adversary
from engine.run import Run
from tests.engine.supports.reference import costs_of, half_spaces, on_polyhedron, study_of, value

FLAT = (1, math.inf)
BUDGET, OVAL = engine.Polytope(margin=0.5, budget_margin=0), engine.Ellipsoid(margin=0.1)
DECISIONS = np.array([[0, 1, 1, 0, 1, 1], [1, 1, 0, 0, 0, 1], [0, 1, 0.4, 0.9, 0.2, 0.7]])
ODDITIES = {
    "none": lambda column: column,
    "huge cell": lambda column: np.r_[1e9, column[1:]],
    "huge loss": lambda column: np.r_[-1e9, column[1:]],
    "huge column": lambda column: 1e8 * column,
    "tiny column": lambda column: 1e-8 * column,
    "huge offset": lambda column: 1e9 + column,
    "constant": lambda column: 0 * column + 7.1,
    "huge constant": lambda column: 0 * column + 1e9,
    "zero": lambda column: 0 * column,
}


def odd_costs(oddity, **sizes):
    costs = costs_of(1, **sizes)
    costs[:, 0] = ODDITIES[oddity](costs[:, 0])
    return costs


def cut(costs, **bounds):
    """A budget on the ordinary costs, and a row that ties the odd one to them."""
    names, terms = [f"e{j}" for j in range(6)], np.array([[0, 1, 1, 1, 1, 1], [-1, 2, 1, 0, 0, 0]])
    rows = [engine.Row(dict(zip(names, row, strict=True)), "<=", (costs @ row).max()) for row in terms]
    return engine.Polytope(constraints=rows, **(bounds or {"margin": 0.5}))


@pytest.mark.parametrize("norm", FLAT)
@pytest.mark.parametrize("oddity", ODDITIES)
def test_a_polytope_agrees_with_a_linear_program(oddity, norm):
    costs = odd_costs(oddity)
    for support, x in itertools.product((BUDGET, cut(costs)), DECISIONS):
        study = study_of(costs, support, radius=6 if norm == 1 else 2, norm=norm)
        assert value(study, x) == pytest.approx(on_polyhedron(study, x), rel=3e-6)


@pytest.mark.parametrize("norm", FLAT)
@pytest.mark.parametrize("radius", [2, 1e10])
def test_huge_bounds_leave_the_rows_to_decide(radius, norm):
    costs = costs_of(2)
    huge, twin = (
        study_of(costs, cut(costs, upper={f"e{j}": bound for j in range(6)}), radius=at, norm=norm)
        for bound, at in ((1e12, radius), (1e3, min(radius, 1e4)))
    )
    assert value(huge, DECISIONS[0]) == pytest.approx(on_polyhedron(twin, DECISIONS[0]), rel=3e-6)


@pytest.mark.parametrize("norm", FLAT)
@pytest.mark.parametrize("goal", ["cost", "profit"])
@pytest.mark.parametrize("scale", ["relative", (1e8, 1, 2, 0.5, 1, 3), (1, 1e8, 2, 1e-8, 1, 3)])
def test_a_polytope_with_weights_and_scales(scale, goal, norm):
    costs = costs_of(3) * [1, 1, 0, 1, 1, 1]
    radius, weights = (0.5 if scale == "relative" else 5) / (3 if norm > 1 else 1), [0, *range(1, 12)]
    scale = scale if scale == "relative" else {f"e{j}": size for j, size in enumerate(scale)}
    study = study_of(costs, BUDGET, 0.3, radius, norm, goal=goal, row_weights=weights, scale=scale)
    for x in DECISIONS:
        assert value(study, x) == pytest.approx(on_polyhedron(study, x), rel=3e-6)


@pytest.mark.parametrize("norm", [1, 2, 3, math.inf])
@pytest.mark.parametrize("kind", ["polytope", "ellipsoid"])
def test_a_change_of_each_columns_unit_changes_nothing(kind, norm):
    costs, factors = costs_of(4), np.array([1e9, 1, 1e4, 1, 1e12, 1])
    names = [f"e{j}" for j in range(6)]

    def in_units(units):
        row = engine.Row(dict(zip(names, 1 / units, strict=True)), "<=", costs.sum(axis=1).max())
        shape = study_of(costs, OVAL).region.shape * np.outer(units, units)
        oval = engine.Ellipsoid(
            dict(zip(names, costs.mean(axis=0) * units, strict=True)),
            {name: dict(zip(names, line, strict=True)) for name, line in zip(names, shape, strict=True)},
        )
        support = oval if kind == "ellipsoid" else engine.Polytope(margin=0.5, constraints=[row])
        return study_of(costs * units, support, radius=3, norm=norm, scale=dict(zip(names, units, strict=True)))

    plain, stretched = in_units(np.ones(6)), in_units(factors)
    for x in DECISIONS:
        assert value(stretched, x / factors) == pytest.approx(value(plain, x), rel=3e-6)
        assert stretched.region.farthest(x / factors) @ (x / factors) == pytest.approx(plain.region.farthest(x) @ x)


@pytest.mark.parametrize("norm", [1, 2, math.inf])
@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_odd_column_does_not_change_one_costs_rise_in_an_ellipsoid(oddity, norm):
    """A cost rises by radius / alpha while there is room, and in the end by its axis's shadow."""
    study, x = study_of(odd_costs(oddity), engine.Ellipsoid(margin=1), radius=0.1, norm=norm), np.eye(6)[1]
    assert value(study, x) == pytest.approx(np.sort(study.costs[:, 1])[-3:].mean() + 0.4, rel=3e-6)
    unbounded = study.replace(support=engine.Ellipsoid(margin=1, lower=dict.fromkeys(study.elements, -1e12)))
    top = study.costs[:, 1].mean() + math.sqrt(study.region.shape[1, 1])
    assert value(unbounded.replace(radius=1e11), x) == pytest.approx(top, rel=3e-6)
    assert top < 60


@pytest.mark.parametrize("norm", [1, 2, math.inf])
@pytest.mark.parametrize("odd", [0, 1e9, 1e15])
def test_a_constant_column_leaves_the_others_ellipsoid_alone(odd, norm):
    costs = odd_costs("constant")
    twin, study = (study_of(np.c_[np.full(12, at), costs[:, 1:]], OVAL, radius=3, norm=norm) for at in (7.1, odd))
    assert value(study, DECISIONS[0]) == pytest.approx(value(twin, DECISIONS[0]), rel=3e-6)


@pytest.mark.parametrize("oddity", ODDITIES)
def test_a_polytopes_farthest_point_peaks_and_nearest_point(oddity):
    costs = odd_costs(oddity)
    region = study_of(costs, cut(costs)).region
    normals, limits = half_spaces(region)

    def most(direction):
        return -linprog(-direction, normals, limits, bounds=(None, None)).fun

    for direction in (*DECISIONS, DECISIONS[2] * [1, -1, 1, 1, -1, 1]):
        assert region.farthest(direction) @ direction == pytest.approx(most(direction), rel=3e-6)
    peaks = region.peaks()
    assert peaks == pytest.approx([most(direction) for direction in np.eye(6)], rel=3e-6)
    # Nothing lies above the peaks, so the nearest point under norm 1 is the one of the largest total.
    nearest, best = region.nearest(peaks, 1), linprog(-np.ones(6), normals, limits, bounds=(None, None)).x
    assert region.contains(nearest[None])[0]
    assert abs(peaks - nearest).sum() == pytest.approx((peaks - best).sum(), rel=1e-5)


@pytest.mark.parametrize("norm", [1, 2, 3, math.inf])
@pytest.mark.parametrize("long", [1, 1e18])
def test_the_nearest_point_of_a_long_ellipsoid_by_hand(long, norm):
    shape = {"e0": {"e0": long}, "e1": {"e1": 4}, "e2": {"e2": 4}}
    region = study_of([[2e9, 5, 5]], engine.Ellipsoid({"e0": 2e9, "e1": 5, "e2": 5}, shape)).region
    nearest = region.nearest(np.array([2e9, 9, 9]), norm)
    assert nearest[1:] == pytest.approx([5 + math.sqrt(2)] * 2, rel=1e-3)
    assert np.linalg.norm(nearest - [2e9, 9, 9], norm) == pytest.approx(
        np.linalg.norm([4 - 2**0.5] * 2, norm), rel=3e-6
    )


@pytest.mark.parametrize("norm", FLAT)
@pytest.mark.parametrize("oddity", ["none", "huge cell", "huge column", "huge loss", "huge offset"])
def test_the_adversary_agrees_with_a_linear_program_for_every_pair(oddity, norm):
    costs = odd_costs(oddity, rows=4)
    for support, x in zip((cut(costs), engine.Box(margin=0.2), BUDGET), DECISIONS[[0, 0, 1]], strict=True):
        study = study_of(costs, support, 0.5, 2, norm)
        fixed = study.replace(support=study.explicit_support(), alpha=1, radius=4)
        pairs = (fixed.replace(samples=study.samples.iloc[list(two)]) for two in itertools.combinations(range(4), 2))
        found = Adversary(study, Run(1e-7)).worst_tail(x)
        assert found.weights == pytest.approx([0.5, 0.5])
        assert found.mean @ x == pytest.approx(max(on_polyhedron(pair, x) for pair in pairs), rel=3e-6)


@pytest.mark.parametrize("oddity", ["huge cell", "huge column", "huge constant"])
def test_whole_solves_agree_with_listing_every_decision(oddity):
    costs = odd_costs(oddity, rows=8)
    study, pairs = (
        study_of(costs, cut(costs), radius=2),
        [np.eye(6)[[*two]].sum(0) for two in itertools.combinations(range(6), 2)],
    )
    normals, limits = half_spaces(study.region)
    assert engine.solve(study, gap=1e-6).objective == pytest.approx(
        min(on_polyhedron(study, x) for x in pairs), rel=3e-6
    )
    highest = min(-linprog(-x, normals, limits, bounds=(None, None)).fun for x in pairs)
    assert engine.solve(study, "minmax", 1e-6).objective == pytest.approx(highest, rel=3e-6)
    oval = study.replace(support=engine.Ellipsoid(margin=0.1, lower=dict.fromkeys(study.elements[1:], -1e3)))
    highest = min(oval.region.farthest(x) @ x for x in pairs)
    assert engine.solve(oval, "minmax", 1e-6).objective == pytest.approx(highest, rel=3e-6)
    assert highest < 100


def test_an_equation_holds_where_all_its_costs_are_zero():
    costs = costs_of(5)
    costs[:, 0] = costs[:, 1] + costs[:, 2]
    row = engine.Row({"e0": 1, "e1": -1, "e2": -1}, "=", 0)
    study = study_of(costs, engine.Polytope(margin=0.5, constraints=[row], budget_margin=0), radius=20)
    x = np.array([0, 0, 0, 1, 1, 1.0])
    assert value(study, x) == pytest.approx(on_polyhedron(study, x), rel=3e-6)
