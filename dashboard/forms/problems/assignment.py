"""The form for giving each job a crew, as a grid or as a list."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.entries import NAMES, IncompleteError, as_columns
from dashboard.forms.tables import ElementTable
from dashboard.widgets.editor import Rows, edit_rows
from engine.checks.names import listing
from engine.problems import Assignment
from engine.tables import links_in_names, pairs_in_names, read_pairs

_MOST_OPTIONS = 100_000  # Each column of the grid offers every element.

_columns = partial(as_columns, first="agent", second="task")
_PAIRS = ElementTable(
    "pairs",
    "Type or paste each element's crew (agent) and job (task).",
    {"agent": str, "task": str},
    read_pairs,
    _columns,
)


class Grid:
    """Crews down, jobs across, and in a cell the element that pairs them. Jobs are keyed by position."""

    def __init__(self, draft: Draft) -> None:
        self.draft, agents, tasks = draft, draft.filled("agent"), draft.filled("task")
        self.crews, self.jobs = self._heads("crews", agents.values()), self._heads("jobs", tasks.values())
        self.cells = {(agent, tasks[element]): element for element, agent in agents.items() if element in tasks}

    def _heads(self, side: str, used: Iterable[str]) -> list[str]:
        """Those typed, then those in use. They keep the order that they had at the last edit."""
        typed = map(str.strip, (self.draft.entries.get(side) or "").split(","))
        order = {name: at for at, name in enumerate(self.draft.entries.get(f"order_of_{side}") or ())}
        return list(dict.fromkeys(filter(None, [*typed, *sorted(used, key=lambda name: order.get(name, len(order)))])))

    def rows(self) -> Rows:
        return [
            {"crew": crew} | {str(at): self.cells.get((crew, job)) for at, job in enumerate(self.jobs)}
            for crew in self.crews
        ]

    def take(self, rows: Rows) -> None:
        """An element that was put in a cell moves there, and the one that was there has no place."""
        edited = {(row["crew"], job): row[str(at)] for row in rows for at, job in enumerate(self.jobs)}
        changed = {pair: element for pair, element in edited.items() if element != self.cells.get(pair)}
        moves = {self.cells[pair]: ("", "") for pair in changed if pair in self.cells}
        self._place(moves | {element: pair for pair, element in changed.items() if element})

    def fill(self) -> None:
        pairs = [(crew, job) for crew in self.crews for job in self.jobs]
        self._place(dict(zip(self.draft.elements, pairs, strict=True)))

    def swap(self) -> None:
        entries = self.draft.entries.get
        self.draft.enter(agent=entries("task"), task=entries("agent"), crews=entries("jobs"), jobs=entries("crews"))

    def _place(self, pairs: dict[str, tuple[str, str]]) -> None:
        columns = _columns(pairs).items()
        placed = {name: (self.draft.entries.get(name) or {}) | cells for name, cells in columns}
        self.draft.enter(order_of_crews=self.crews, order_of_jobs=self.jobs, **placed)


def _draw(draft: Draft) -> None:
    editor, uploader = st.columns([3, 2], gap="medium")
    with uploader:
        _PAIRS.upload(draft)
        st.caption("The file may also be a grid, with crews down and jobs across.")
    as_grid, as_list = editor.tabs(["Grid", "List"], key="pairs-view", on_change="rerun")
    with as_grid if as_grid.open else as_list:
        if as_grid.open:
            _draw_grid(Grid(draft))
        else:
            _PAIRS.edit(draft)


def _draw_grid(grid: Grid) -> None:
    draft = grid.draft
    if draft.is_proposed("agent", "task"):
        st.caption("The crews and jobs are taken from the elements' names. To bar a pair, force it out on What if.")
    else:
        with st.container(horizontal=True):
            st.text_input("Crews, with commas between", placeholder="Ann, Bo", **draft.bound("crews", ""))
            st.text_input("Jobs, with commas between", placeholder="weld, paint", **draft.bound("jobs", ""))
        st.caption("In each cell, pick the element that stands for this crew on this job.")
    if not grid.crews or not grid.jobs:
        return
    if max(len(draft.elements), len(grid.crews)) * len(grid.jobs) > _MOST_OPTIONS:
        st.markdown(f"{len(grid.crews):,} crews by {len(grid.jobs):,} jobs are too many for a grid. Use the list.")
    else:
        config = st.column_config
        columns = {"crew": config.TextColumn(disabled=True, pinned=True)}
        columns |= {str(at): config.SelectboxColumn(job, options=draft.elements) for at, job in enumerate(grid.jobs)}
        edit_rows(draft.key("grid"), grid.rows(), columns, grid.take)
    with st.container(horizontal=True):
        if not grid.cells and len(grid.crews) * len(grid.jobs) == len(draft.elements):
            st.button("Fill crew by crew, in the table's order", on_click=grid.fill)
        st.button("Swap crews and jobs", on_click=grid.swap, type="tertiary", icon=":material/swap_horiz:")
        if "agent" in draft.proposed and not draft.is_proposed("agent", "task"):
            named = {name: draft.proposed.get(name) for name in FORM.shapes}
            st.button("Take them from the names again", on_click=draft.enter, kwargs=named, type="tertiary")


def _build(draft: Draft) -> Assignment:
    agents, tasks = draft.filled("agent"), draft.filled("task")
    if loose := [element for element in draft.elements if element not in agents or element not in tasks]:
        raise IncompleteError(f"Give a crew and a job to {listing(loose)}: in the grid, in the list or from a file.")
    return Assignment(draft.pairs("agent", "task"))


FORM = Form(
    Assignment.kind,
    "Assign jobs",
    "Each element pairs a crew with a job. Every job gets one crew, and no crew gets two jobs.",
    {"agent": NAMES, "task": NAMES, "crews": str, "jobs": str, "order_of_crews": [str], "order_of_jobs": [str]},
    _draw,
    _build,
    lambda problem: _columns(problem.pairs),
    lambda elements: _columns(pairs_in_names(elements) or links_in_names(elements)),
)
