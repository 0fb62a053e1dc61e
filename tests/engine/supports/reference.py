"""Worst cases from SciPy's linear programs, by the dual of the program that the engine solves."""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import engine
from engine.supports.transport import Transport
from tests.studies import table


def costs_of(seed, rows=12, size=6):
    rng = np.random.default_rng([seed, rows, size])
    return (rng.uniform(5, 15, size) * rng.lognormal(0, 0.3, (rows, size)) * rng.lognormal(0, 0.2, (rows, 1))).round(1)


def study_of(costs, support, alpha=0.25, radius=1, norm=math.inf, **more):
    samples = table(costs, [f"e{j}" for j in range(len(costs[0]))])
    return engine.Study(samples, engine.Selection(min(2, len(costs[0]))), support, alpha, radius, norm, **more)


def value(study, x):
    """The engine's value, once its tail is seen to lie in the ball."""
    tail, x = study.ball.worst_tail(np.array(x, float), study.radius), np.array(x, float)
    shifts = tail.points - study.costs[tail.samples]
    assert study.region.contains(tail.points).all()
    assert not shifts[:, study.scales == 0].any()
    distances = np.linalg.norm(shifts / np.where(study.scales > 0, study.scales, 1), study.norm, axis=1)
    assert study.alpha * tail.weights @ distances <= study.radius * (1 + 1e-7)
    assert (study.alpha * np.bincount(tail.samples, tail.weights, len(study.costs)) <= study.masses + 1e-12).all()
    assert abs(tail.weights.sum() - 1) < 1e-9
    return tail.mean @ x


def transport(study, x):
    ball = study.ball
    return Transport(study.region, ball.costs, np.array(x, float), ball.risk, ball.reach(study.radius), ball.metric)


def half_spaces(region):
    eye, rows = np.eye(len(region.upper)), region.rows.matrix.toarray()
    normals, limits = (
        np.vstack([eye, -eye, rows, -rows]),
        np.r_[region.upper, -region.lower, region.rows.upper, -region.rows.lower],
    )
    return normals[np.isfinite(limits)], limits[np.isfinite(limits)]


def on_polyhedron(study, x, normals=None, limits=None):
    """Esfahani and Kuhn's program under norm 1 or ∞, over t, λ, then each sample's u, g and sizes of x − Cᵀg."""
    if normals is None:
        normals, limits = half_spaces(study.region)
    (rows, size), gains, pulls = study.costs.shape, study.scales * x, (normals * study.scales).T
    eye, sums = np.eye(size), np.eye(size) if study.norm == 1 else np.ones((1, size))
    blocks, rhs = [], []
    for sample in study.costs:
        rooms = np.maximum(limits - normals @ sample, 0)
        parts = [[[[-1]], rooms[None], None], [None, -pulls, -eye], [None, pulls, -eye], [None, None, sums]]
        blocks.append(sparse.block_array([[part if part is None else np.array(part) for part in row] for row in parts]))
        rhs += [-sample @ x, *-gains, *gains, *[0] * len(sums)]
    shared = np.zeros((blocks[0].shape[0], 2))
    shared[0, 0] = shared[-len(sums) :, 1] = -1
    matrix = sparse.hstack([np.tile(shared, (rows, 1)), sparse.block_diag(blocks)])
    cost = np.r_[1, study.radius / study.alpha, np.kron(study.masses / study.alpha, np.eye(1, blocks[0].shape[1])[0])]
    return linprog(cost, matrix, rhs, bounds=[(None, None)] + [(0, None)] * (len(cost) - 1)).fun


def tangent_cap(study, x):
    """An ellipsoid lies within its tangents, so the value within any of them caps its own. These touch it wherever
    the engine's atoms point, and where each other sample would go if the tail were the whole table."""
    region, atoms = study.region, []
    for alpha in (study.alpha, 1):
        atoms.append(study.replace(alpha=alpha).ball.worst_tail(x, study.radius / study.alpha * alpha).points)
    offsets = np.vstack(atoms) - region.center
    normals = np.linalg.solve(region.shape, offsets.T).T
    limits = normals @ region.center + np.sqrt((normals * offsets).sum(axis=1))
    return on_polyhedron(study, x, np.vstack([normals, -np.eye(len(x))]), np.r_[limits, -region.lower])
