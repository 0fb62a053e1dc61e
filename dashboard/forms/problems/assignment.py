"""The form for giving each job a crew, as a grid or as a list."""

from functools import partial

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.entries import NAMES, as_columns
from dashboard.forms.tables import ElementTable
from dashboard.widgets.editor import Rows, edit_rows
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
        self.crews, self.jobs = (
            list(dict.fromkeys(filter(None, [*map(str.strip, (draft.entries.get(typed) or "").split(",")), *used])))
            for typed, used in (("crews", agents.values()), ("jobs", tasks.values()))
        )
        self.cells = {(agent, tasks[element]): element for element, agent in agents.items() if element in tasks}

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
        self.draft.enter(**{name: (self.draft.entries.get(name) or {}) | cells for name, cells in columns})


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
        st.caption(
            "The crews and jobs are taken from the elements' names. An empty cell is a pair that is not allowed."
        )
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


FORM = Form(
    Assignment.kind,
    "Assign jobs",
    "Each element pairs a crew with a job. Every job gets one crew, and no crew gets two jobs.",
    {"agent": NAMES, "task": NAMES, "crews": str, "jobs": str},
    _draw,
    lambda draft: Assignment(draft.pairs("agent", "task")),
    lambda problem: _columns(problem.pairs),
    lambda elements: _columns(pairs_in_names(elements) or links_in_names(elements)),
)
