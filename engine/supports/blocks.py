"""The conic program of `engine.supports.transport` in scaled numbers, with a block for each sample."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from engine.arrays import Floats, Indices
from engine.run import Run
from engine.solver import conic
from engine.supports.frame import Frame


@dataclass(frozen=True)
class Blocks:
    """Maximise Σ (totals_i p_i + gains · w_i) over shares p_i and moves w_i, with

    Σ p_i = size,    least ≤ p ≤ most,    Σ ‖steps ∘ w_i‖_q ≤ size,    w_i / p_i a move within the frame
    """

    frame: Frame
    totals: Floats
    gains: Floats
    steps: Floats
    norm: float
    least: Floats
    most: Floats
    size: float


@dataclass(frozen=True)
class Solution:
    """The p and w, with multipliers that split the `gains` of each block: gains = pulls + bounds + sides · cut."""

    shares: Floats
    moves: Floats
    pulls: Floats
    bounds: Floats
    sides: Floats


def by_clarabel(blocks: Blocks, run: Run) -> Iterator[Solution]:
    """Solutions, found in ever more careful ways."""
    frame, count, columns = blocks.frame, len(blocks.totals), len(blocks.gains)
    ball, sizes = conic.norm_cone(columns, blocks.norm), frame.row_sizes()
    terms = count * (frame.cut.nnz + 2 * columns + sizes.shape[1] + ball.matrix.nnz)
    for point, duals in conic.attempts(partial(_program, blocks, sizes), terms, run):
        of_frame, of_norm = np.split(duals, [sizes.size, sizes.size + count * len(ball.rhs)])[:2]
        pulls = (of_norm.reshape(count, -1) @ ball.matrix)[:, :columns] * blocks.steps
        moves = point[count:].reshape(count, -1)[:, :columns]
        yield Solution(point[:count], moves, pulls, *frame.split(of_frame.reshape(count, -1) / sizes))


def _program(blocks: Blocks, sizes: Floats) -> tuple[Floats, conic.Cones]:
    """The variables are every p_i, then each block's (w_i, r_i, …). The frame's rows are divided by their `sizes`."""
    frame, count, columns = blocks.frame, len(blocks.totals), len(blocks.gains)
    ball, each = conic.norm_cone(columns, blocks.norm), np.arange(count)
    width, own, around = ball.matrix.shape[1], frame.matrix(), ball.matrix.tocoo()
    steps = np.r_[blocks.steps, np.ones(width - columns)][around.col]
    starts, last = count + width * each, sizes.size + count * len(ball.rhs)
    # The matrix is written as (values, rows, columns): SciPy's block helpers take three times as long.
    entries = [
        (-(frame.rooms / sizes).ravel(), np.arange(sizes.size), each.repeat(sizes.shape[1])),
        ((own.data / sizes[:, own.row]).ravel(), *_places(own, 0, starts)),
        (np.tile(around.data * steps, count), *_places(around, sizes.size, starts)),
        (np.ones(count), np.full(count, last), starts + columns),
        (np.ones(count), last + 1 + each, each),
        (-np.ones(count), last + 1 + count + each, each),
        (np.ones(count), np.full(count, last + 1 + 2 * count), each),
    ]
    values, rows, places = map(np.concatenate, zip(*entries, strict=True))
    kinds = [*frame.kinds] * count + [*ball.kinds] * count + [("nonnegative", 2 * count + 1), ("zero", 1)]
    rhs = np.r_[np.zeros(last), blocks.size, blocks.most, -blocks.least, blocks.size]
    cost = -np.r_[blocks.totals, np.tile(np.r_[blocks.gains, np.zeros(width - columns)], count)]
    return cost, conic.Cones(sparse.csr_array((values, (rows, places)), (len(rhs), len(cost))), rhs, kinds)


def _places(matrix: sparse.coo_array, top: int, starts: Indices) -> tuple[Indices, Indices]:
    """The rows and columns of copies of a matrix, stacked from the row `top` down, each from one of the `starts` on."""
    tops = top + matrix.shape[0] * np.arange(len(starts))
    return (tops[:, None] + matrix.row).ravel(), (starts[:, None] + matrix.col).ravel()
