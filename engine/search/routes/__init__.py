"""The search for a route in a large network, where the master would have too many columns.

Its relaxation mixes whole routes instead (`mixing`). The duals weigh the rows into one length per arc, and the shortest
route under those lengths is both a bound and the next route to mix in. An arc whose best route is longer than the
cutoff is dropped. What is left is unfolded into a graph without cycles (`unfolding`), and `crossing` branches on where
a route crosses it, which parts the routes that the relaxation mixes.
"""

from engine.arrays import Indices
from engine.problems import ShortestPath
from engine.search.incumbent import Incumbent
from engine.search.routes.crossing import cross
from engine.search.routes.mixing import Mixing
from engine.search.tail_rows import Goal
from engine.study import Study
from engine.supports.box import BoxRegion

# Up to this many arcs, the master is quick, and needs no compiled code.
_MANY_ARCS = 500


def is_large_route(study: Study) -> bool:
    separable = isinstance(study.region, BoxRegion) or not study.region.bounded
    return isinstance(study.problem, ShortestPath) and separable and len(study.elements) > _MANY_ARCS


def search_routes(best: Incumbent, goal: Goal) -> Indices:
    """Prove the incumbent or improve on it, if this search can. Returns the arcs that are still of use."""
    while True:
        mixing = Mixing(best, goal)
        mixing.relax()
        if not mixing.over and not (goal.radius > 0 and mixing.ball.lifts):
            cross(mixing)
        if best.suits(mixing.unit):
            return mixing.kept
