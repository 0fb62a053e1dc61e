"""The point of a support that is nearest to a target.

For any v with ‖v‖_q′ ≤ 1, no point ξ is nearer than v · (target − ξ). The solver's multipliers cap v · ξ.
"""

from functools import partial

import numpy as np
from scipy import sparse

from engine.arrays import Floats
from engine.checks.errors import SolverError
from engine.risk import dual_order, lengths
from engine.run import Run
from engine.solver import conic
from engine.supports.base import ROUNDING
from engine.supports.frame import AIM, WORST, ConvexSet, Frame, most_gained, rooms

# Each round starts from the last one's point and works in its distance, which gains some eight digits.
_ROUNDS = 4


def nearest(region: ConvexSet, target: Floats, norm: float, run: Run) -> Floats:
    point: Floats = region.moved(region.inner[None], (target - region.inner)[None], lenient=False)[0]
    distance, bound = float(lengths(target - point, norm)), 0.0
    size = float(lengths(target, norm))
    for _ in range(_ROUNDS):
        if distance - bound <= AIM * distance + 1e-15 * size:
            break
        point, bound = _nearer(region, target, norm, point, bound, run)
        distance = float(lengths(target - point, norm))
    if distance - bound > WORST * distance + ROUNDING * size:
        raise SolverError("Clarabel could not find the support's nearest point accurately. Try norm 1, 2 or infinity.")
    return point


def _given(cost: Floats, cones: conic.Cones) -> tuple[Floats, conic.Cones]:
    return cost, cones


def _nearer(
    region: ConvexSet, target: Floats, norm: float, origin: Floats, bound: float, run: Run
) -> tuple[Floats, float]:
    """A point no farther than `origin`, and a bound no lower. No nearer point is over twice the distance away."""
    size, ball, widths = len(target), conic.norm_cone(len(target), norm), region.extent[1] - region.extent[0]
    point, distance = origin, float(lengths(target - origin, norm))
    up, down = (np.minimum(room, 2 * distance) for room in rooms(region, origin))
    columns = np.flatnonzero(widths)
    if not columns.size:
        return origin, distance
    frame = Frame(region, origin[None], columns, np.minimum(widths[columns], distance))
    sizes, of_shifts, of_rest = frame.row_sizes()[0], ball.matrix[:, :size], ball.matrix[:, size:]
    blocks = [[frame.matrix() / sizes[:, None], None], [of_shifts[:, columns] * (frame.units / distance), of_rest]]
    rhs = np.r_[frame.rooms[0] / sizes, of_shifts @ (target - origin) / distance]
    cones = conic.Cones(sparse.block_array(blocks, format="csr"), rhs, [*frame.kinds, *ball.kinds])
    least, cost = distance, np.eye(1, cones.matrix.shape[1], len(columns))[0]
    for solution, duals in conic.attempts(partial(_given, cost, cones), cones.matrix.nnz, run):
        shift = np.zeros(size)
        shift[columns] = frame.units * solution[: len(columns)]
        found = region.moved(origin[None], shift[None])[0]
        if (length := float(lengths(target - found, norm))) < least:
            point, least = found, length
        v, z = -duals[len(sizes) :] @ of_shifts, distance * frame.split(duals[None, : len(sizes)] / sizes)[1][0]
        most = z @ frame.sides.rooms[0] + most_gained(v - z @ frame.sides.matrix, up, down).sum()
        bound = max(bound, float(v @ (target - origin) - most) / (float(lengths(v, dual_order(norm))) or 1.0))
        if least - bound <= AIM * least or least < distance / 100:
            break
    return point, bound
