"""A decision's picture. A kind of problem with one of its own has a function here; any other gets the spread."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import plotly.graph_objects as go

from dashboard.charts.assignment import assignment_matrix
from dashboard.charts.marks import Marks
from dashboard.charts.network import Coordinates, network
from dashboard.charts.schedule import day_strip
from dashboard.charts.spread import element_spread
from engine import Assignment, Schedule, ShortestPath, SpanningTree, Study
from engine.arrays import Floats
from engine.checks.names import match_names

# A longer rule, such as a budget, would mark everything and so nothing.
_MOST_TERMS_MARKED = 25


@dataclass(frozen=True)
class _Scene:
    """What there is to draw. `look` holds the arguments that every picture takes."""

    study: Study
    chosen: Sequence[str]
    coordinates: Coordinates | None
    look: dict[str, Any]

    @property
    def means(self) -> Floats:
        return self.study.masses @ self.study.values

    @property
    def weights(self) -> Floats | None:
        return self.study.masses if self.study.weighted else None


def decision_picture(
    study: Study, chosen: Sequence[str], method: str = "exact", unit: str = "", coordinates: Coordinates | None = None
) -> go.Figure:
    """The picture that suits the study's kind of problem, with what is forced or in a rule marked."""
    look = {"marks": _marks(study), "method": method, "unit": unit, "goal": study.goal}
    return _picture(study.problem, _Scene(study, chosen, coordinates, look))


def _marks(study: Study) -> Marks:
    most = min(_MOST_TERMS_MARKED, len(study.elements) - 1)
    short = [rule for rule in study.rules if len(rule.terms) <= most]
    ruled = sorted({at for rule in short for at in match_names(rule.terms, study.elements, "a rule")})
    return Marks(study.force_in, study.force_out, [study.elements[at] for at in ruled])


@singledispatch
def _picture(problem: object, scene: _Scene) -> go.Figure:
    study = scene.study
    return element_spread(study.elements, study.values, weights=scene.weights, chosen=scene.chosen, **scene.look)


@_picture.register
def _route(problem: ShortestPath, scene: _Scene) -> go.Figure:
    title, ends = f"The route from {problem.source} to {problem.target}", (problem.source, problem.target)
    return network(
        title, problem.arcs, scene.means, scene.chosen, ends=ends, coordinates=scene.coordinates, **scene.look
    )


@_picture.register
def _tree(problem: SpanningTree, scene: _Scene) -> go.Figure:
    title = "The tree that joins every node"
    return network(title, problem.edges, scene.means, scene.chosen, coordinates=scene.coordinates, **scene.look)


@_picture.register
def _grid(problem: Assignment, scene: _Scene) -> go.Figure:
    return assignment_matrix(problem.pairs, scene.means, scene.chosen, **scene.look)


@_picture.register
def _strip(problem: Schedule, scene: _Scene) -> go.Figure:
    return day_strip(scene.study.elements, scene.study.values, scene.chosen, weights=scene.weights, **scene.look)
