"""A decision as its kind of problem would tell it: in a sentence and as a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import pandas as pd

from dashboard.wording.goals import words_for
from dashboard.wording.text import count, number
from engine import Study

# What fits beside the figures on a laptop. The table has the rest.
_MOST_LETTERS = 320


@dataclass(frozen=True)
class Decision:
    """Chosen elements among the rest. The kinds of problem that have more to say are its subclasses."""

    study: Study
    chosen: Sequence[str]
    unit: str = ""

    def words(self) -> str:
        """The decision in a sentence of literal text."""
        return self.sentence() if self.chosen else "Choose nothing."

    def table(self) -> pd.DataFrame:
        """A row for each chosen element."""
        study, table = self.study, self.columns()
        means = dict(zip(study.elements, (study.masses @ study.values).tolist(), strict=True))
        table[words_for(study.goal).axis(self.unit, "Mean")] = [means[name] for name in table["Element"]]
        return table

    def sentence(self) -> str:
        return f"Choose {len(self.chosen):,} of {len(self.study.elements):,}: {_joined(self.chosen)}."

    def columns(self) -> pd.DataFrame:
        """The chosen elements, with what the problem knows of each."""
        return pd.DataFrame({"Element": list(self.chosen)})

    @property
    def problem(self) -> Any:
        return self.study.problem

    def paired(self, pairs: Mapping[str, tuple[str, str]], *headers: str) -> pd.DataFrame:
        return pd.DataFrame([(name, *pairs[name]) for name in self.chosen], columns=["Element", *headers])


class Packing(Decision):
    def sentence(self) -> str:
        limits = {"demand": self.problem.demand, "capacity": self.problem.capacity}
        given = [f"the {name} is {number(limit, digits=6)}" for name, limit in limits.items() if limit is not None]
        weight = number(self.columns()["Weight"].sum(), digits=6)
        return f"{super().sentence()} They weigh {weight}; {' and '.join(given)}."

    def columns(self) -> pd.DataFrame:
        weights = self.problem.weights
        return super().columns().assign(Weight=[weights[name] for name in self.chosen])


class Picks(Decision):
    def sentence(self) -> str:
        picks = [f"{name} for {group}" for name, group in self.columns().itertuples(index=False)]
        return f"Choose {_joined(picks)}."

    def columns(self) -> pd.DataFrame:
        groups = self.problem.groups
        return super().columns().assign(Group=[groups[name] for name in self.chosen])


class Route(Decision):
    def sentence(self) -> str:
        nodes = self.problem.route(self.chosen)
        fitting = _fitting(nodes, " → ")
        if fitting < len(nodes) - 1:
            nodes = [*nodes[: max(fitting // 3, 1)], "…", *nodes[-max(fitting // 6, 1) :]]
        return f"Take the route {' → '.join(nodes)} ({count(len(self.chosen), 'link')})."

    def columns(self) -> pd.DataFrame:
        """The links in the order, and the direction, in which they are travelled."""
        arcs = self.problem.arcs
        joining = {frozenset(arcs[name]): name for name in self.chosen}
        steps = [(joining[frozenset(step)], *step) for step in pairwise(self.problem.route(self.chosen))]
        return pd.DataFrame(steps, columns=["Element", "From", "To"])


class Tree(Decision):
    def sentence(self) -> str:
        return f"Join all {len(self.chosen) + 1:,} nodes with these links: {_joined(self.chosen)}."

    def columns(self) -> pd.DataFrame:
        return self.paired(self.problem.edges, "From", "To")


class Matching(Decision):
    def sentence(self) -> str:
        jobs = [f"{task} to {agent}" for _, agent, task in self.columns().itertuples(index=False)]
        return f"Give {_joined(jobs)}."

    def columns(self) -> pd.DataFrame:
        return self.paired(self.problem.pairs, "Agent", "Task")


class Runs(Decision):
    def sentence(self) -> str:
        runs = [run.tolist() for _, run in self.columns().groupby("Run")["Element"]]
        spans = [run[0] if len(run) == 1 else f"{run[0]} through {run[-1]}" for run in runs]
        return f"Run in {_joined(spans)} ({count(len(self.chosen), 'period')}, {count(len(runs), 'start')})."

    def columns(self) -> pd.DataFrame:
        on = self.study.flags(self.chosen)
        starts = np.diff(np.flatnonzero(on), prepend=-2) > 1
        return pd.DataFrame({"Element": self.study.names(on), "Run": starts.cumsum()})


_KINDS = {
    "knapsack": Packing,
    "representatives": Picks,
    "shortest-path": Route,
    "spanning-tree": Tree,
    "assignment": Matching,
    "schedule": Runs,
}


def decision(study: Study, chosen: Sequence[str], unit: str = "") -> Decision:
    """The teller for a feasible decision of the study's kind of problem."""
    return _KINDS.get(study.problem.kind, Decision)(study, chosen, unit)


def _fitting(names: Sequence[str], between: str) -> int:
    """How many of the first names there is room for."""
    lengths = accumulate(len(name) + len(between) for name in names)
    return max(1, sum(length <= _MOST_LETTERS for length in lengths))


def _joined(names: Sequence[str]) -> str:
    between = "; " if any("," in name for name in names) else ", "
    fitting = _fitting(names, between)
    rest = len(names) - fitting
    return between.join(names[:fitting]) + f" and {rest:,} more" if rest > 1 else between.join(names)
