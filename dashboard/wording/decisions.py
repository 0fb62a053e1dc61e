"""A decision as its kind of problem would tell it: in a sentence, as a picture and as a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.assignment import assignment_matrix
from dashboard.charts.network import Coordinates, network
from dashboard.charts.spread import element_spread
from dashboard.charts.theme import with_unit
from dashboard.wording.text import count, number
from engine import Study

_MOST_NAMED = 40


@dataclass(frozen=True)
class Decision:
    """Chosen elements among the rest. The kinds of problem that have more to say are its subclasses."""

    study: Study
    chosen: Sequence[str]
    method: str = "exact"
    unit: str = ""
    coordinates: Coordinates | None = None

    def words(self) -> str:
        """The decision in a sentence of literal text."""
        if not self.chosen:
            return "Choose nothing."
        return f"Choose {len(self.chosen):,} of {len(self.study.elements):,}: {_joined(self.chosen)}."

    def picture(self) -> go.Figure:
        study = self.study
        return element_spread(study.elements, study.costs, unit=self.unit, chosen=self.chosen, method=self.method)

    def table(self) -> pd.DataFrame:
        """A row for each chosen element."""
        means = dict(zip(self.study.elements, self.means, strict=True))
        table = self.columns()
        table[with_unit("Mean cost", self.unit)] = [means[name] for name in table["Element"]]
        return table

    def columns(self) -> pd.DataFrame:
        """The chosen elements, with what the problem knows of each."""
        return pd.DataFrame({"Element": list(self.chosen)})

    @property
    def problem(self) -> Any:
        return self.study.problem

    @property
    def means(self) -> list[float]:
        return list(self.study.costs.mean(axis=0).tolist())

    def paired(self, pairs: Mapping[str, tuple[str, str]], *headers: str) -> pd.DataFrame:
        return pd.DataFrame([(name, *pairs[name]) for name in self.chosen], columns=["Element", *headers])


class Packing(Decision):
    def words(self) -> str:
        weight, demand = self.columns()["Weight"].sum(), self.problem.demand
        return f"{super().words()} They weigh {number(weight, digits=6)}; the demand is {number(demand, digits=6)}."

    def columns(self) -> pd.DataFrame:
        weights = self.problem.weights
        return super().columns().assign(Weight=[weights[name] for name in self.chosen])


class Picks(Decision):
    def words(self) -> str:
        picks = [f"{name} for {group}" for name, group in self.columns().itertuples(index=False)]
        return f"Choose {_joined(picks)}."

    def columns(self) -> pd.DataFrame:
        groups = self.problem.groups
        return super().columns().assign(Group=[groups[name] for name in self.chosen])


class OnNetwork(Decision):
    def drawn(self, title: str, links: Mapping[str, tuple[str, str]], ends: tuple[str, str] | None = None) -> go.Figure:
        return network(
            title,
            links,
            self.means,
            self.chosen,
            ends=ends,
            coordinates=self.coordinates,
            method=self.method,
            unit=self.unit,
        )


class Route(OnNetwork):
    def words(self) -> str:
        links = count(len(self.chosen), "link")
        nodes = self.problem.route(self.chosen)
        if len(nodes) > _MOST_NAMED:
            nodes = [*nodes[: _MOST_NAMED - 5], "…", *nodes[-4:]]
        return f"Take the route {' → '.join(nodes)} ({links})."

    def picture(self) -> go.Figure:
        ends = source, target = self.problem.source, self.problem.target
        return self.drawn(f"The route from {source} to {target}", self.problem.arcs, ends)

    def columns(self) -> pd.DataFrame:
        """The links in the order, and the direction, in which they are travelled."""
        arcs = self.problem.arcs
        joining = {frozenset(arcs[name]): name for name in self.chosen}
        steps = [(joining[frozenset(step)], *step) for step in pairwise(self.problem.route(self.chosen))]
        return pd.DataFrame(steps, columns=["Element", "From", "To"])


class Tree(OnNetwork):
    def words(self) -> str:
        return f"Join all {len(self.chosen) + 1:,} nodes with these links: {_joined(self.chosen)}."

    def picture(self) -> go.Figure:
        return self.drawn("The tree that joins every node", self.problem.edges)

    def columns(self) -> pd.DataFrame:
        return self.paired(self.problem.edges, "From", "To")


class Matching(Decision):
    def words(self) -> str:
        jobs = [f"{task} to {agent}" for _, agent, task in self.columns().itertuples(index=False)]
        return f"Give {_joined(jobs)}."

    def picture(self) -> go.Figure:
        pairs = self.problem.pairs
        return assignment_matrix(pairs, self.means, self.chosen, method=self.method, unit=self.unit)

    def columns(self) -> pd.DataFrame:
        return self.paired(self.problem.pairs, "Agent", "Task")


_KINDS = {
    "knapsack": Packing,
    "representatives": Picks,
    "shortest-path": Route,
    "spanning-tree": Tree,
    "assignment": Matching,
}


def decision(
    study: Study,
    chosen: Sequence[str],
    method: str = "exact",
    unit: str = "",
    coordinates: Coordinates | None = None,
) -> Decision:
    """The teller for a feasible decision of the study's kind of problem."""
    return _KINDS.get(study.problem.kind, Decision)(study, chosen, method, unit, coordinates)


def _joined(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    between = "; " if any("," in name for name in names) else ", "
    return between.join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
