"""The least worst-case CVaR, by the fastest exact route for the study."""

from collections.abc import Sequence

from engine.methods import mean_norm, two_solve
from engine.methods.base import Method, Outcome, Path
from engine.run import Run
from engine.search.hull import SizeHull
from engine.search.parametric import concave_path
from engine.search.tuned import Goal, Search
from engine.study import Study


def path(study: Study, radii: Sequence[float], run: Run) -> Path:
    if two_solve.needs(study) is None:
        yield from two_solve.path(study, radii, run)
    elif study.region.bounded:
        search = Search(study, run)
        for position, best in concave_path(search, radii, Goal):
            yield position, Outcome.of(best, tail=search.tail(best.chosen, radii[position]))
    elif study.alpha == 1 and mean_norm.is_polynomial(study):
        yield from enumerate(mean_norm.by_hops(study, run, radius) for radius in radii)
    else:
        hull = SizeHull(study, run)
        yield from enumerate(Outcome.of(hull.minimise(radius / study.alpha)) for radius in radii)


def solve(study: Study, run: Run) -> Outcome:
    return next(path(study, [study.radius], run))[1]


EXACT = Method(
    name="exact",
    title="Robust optimum",
    summary="The lowest CVaR under the worst distribution within the radius, proven.",
    solve=solve,
    path=path,
)
