"""Choosing methods and their options. A method that doesn't apply is disabled, with the reason."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.jobs.solves import Effort, Request
from dashboard.widgets import state
from dashboard.widgets.settings import offer_box
from dashboard.wording.goals import words_for
from dashboard.wording.text import escape, percent
from engine import Study
from engine.methods import METHODS
from engine.methods.row_generation import nearest_levels
from engine.solver import installed_solvers

USUAL = ("exact", "saa", "mean")
_ANCHORS = {
    "total": "The point of the support with the {worst} total",
    "nearest": "The point nearest to every {noun}'s own {limit}",
    "own": "A point of my own (needs no support)",
}
_BUILT_IN = "HiGHS (built in)"


def choose_methods(study: Study, row: DeltaGenerator) -> list[Request]:
    """The ticked methods that apply, with their options. The usual ones are ticked in `row`."""
    ticked = state.cached("methods", None, lambda: set(USUAL))
    with st.expander("More methods, time limit and solver"):
        others, variants, limits = st.tabs(["The paper's methods", "Distorted sample's variants", "Limits and solver"])
    with variants:
        distortion = _distortion(study)
    with limits:
        choose_effort()
        solver = _solver()

    def request(name: str) -> Request:
        own = distortion if name == "distorted" else {}
        return Request(name, own | (solver if METHODS[name].one_piece else {}))

    with row:
        requests = [request(name) for name in USUAL if _tick(study, request(name), ticked)]
    with others:
        rest = [name for name in METHODS if name not in USUAL]
        offer_box(study, rest, "methods")
        for start in range(0, len(rest), 3):
            for column, name in zip(st.columns(3), rest[start : start + 3], strict=False):
                with column.container(gap=None):
                    if _tick(study, request(name), ticked):
                        requests.append(request(name))
    return requests


def choose_effort() -> None:
    work = state.current()

    def set_gap(share: float | None) -> None:
        work.set_effort(gap=Effort.gap if share is None else share / 100)

    def set_time_limit(seconds: float | None) -> None:
        work.set_effort(time_limit=seconds or None)

    left, right = st.columns(2)
    left.number_input(
        "Time limit for each method, in seconds",
        min_value=0.0,
        value=None,
        step=10.0,
        format="%g",
        placeholder="None",
        help="At the limit you get the best decision so far, with what is proven about it.",
        **state.bound("time-limit", work.effort.time_limit, set_time_limit),
    )
    right.number_input(
        "Gap, in %",
        min_value=0.0,
        max_value=50.0,
        step=0.01,
        format="%g",
        help="Stop once the decision is proven to be this close to the best. A wider gap is quicker.",
        **state.bound("gap", 100 * work.effort.gap, set_gap),
    )


def _tick(study: Study, request: Request, ticked: set[str]) -> bool:
    name = request.method
    method = METHODS[name]
    refusal = method.refusal(study, **request.options)
    on = st.checkbox(
        escape(method.title),
        disabled=refusal is not None,
        help=f"{escape(method.summary)} In Python and on the command line: `{name}`.",
        **state.bound(
            f"method-{name}",
            name in ticked and refusal is None,
            lambda on: ticked.add(name) if on else ticked.discard(name),
        ),
    )
    if refusal is not None or name not in USUAL:
        st.caption(escape(method.summary) if refusal is None else f":material/block: {escape(refusal)}")
    if refusal is not None and name == "row-generation":
        _offer_levels(study, ticked)
    return on


def _offer_levels(study: Study, ticked: set[str]) -> None:
    """A button for each nearby tail share at which row generation would apply."""
    work = state.current()

    def apply(level: float) -> None:
        work.change(alpha=level)
        ticked.add("row-generation")

    with st.container(horizontal=True, gap="xsmall"):
        for level in nearest_levels(study.alpha, len(study.costs)):
            if METHODS["row-generation"].refusal(study.replace(alpha=level)) is None:
                st.button(f"Use α = {percent(level, 4)}", key=f"level-{level}", on_click=apply, args=(level,))


def _distortion(study: Study) -> dict[str, Any]:
    st.caption(
        "The distorted sample moves every row a share 1/c of the way to one bad point, the anchor. "
        "A variant that loses the paper's guarantee doesn't claim it."
    )
    left, right = st.columns(2)
    anchors = {name: text.format_map(vars(words_for(study.goal))) for name, text in _ANCHORS.items()}
    anchor = left.radio("Anchor", list(anchors), format_func=anchors.get, key="anchor", persist_state="session")
    c = left.number_input(
        "c, from 1 up",
        min_value=1.0,
        value=None,
        format="%g",
        placeholder="The smallest that stays within the radius",
        key="distortion-c",
        persist_state="session",
    )
    options: dict[str, Any] = {} if c is None else {"c": c}
    if anchor == "own":
        with right:
            options["anchor"] = _own_anchor(study)
    elif anchor != "total":
        options["anchor"] = anchor
    return options


def _own_anchor(study: Study) -> dict[str, float]:
    work = state.current()
    key = f"own-anchor-{work.data.version}"
    costs: dict[str, float] = state.cached(
        "own-anchor",
        key,
        lambda: dict(zip(study.elements, (study.sign * study.costs.max(axis=0)).tolist(), strict=True)),
    )

    words = words_for(study.goal)
    noun = words.axis()

    def take_edits() -> None:
        for row, cells in st.session_state[key]["edited_rows"].items():
            if cells.get(noun) is not None:
                costs[study.elements[int(row)]] = float(cells[noun])

    st.data_editor(
        pd.DataFrame({"Element": list(costs), noun: list(costs.values())}),
        column_config={noun: st.column_config.NumberColumn(required=True)},
        disabled=["Element"],
        hide_index=True,
        height=220,
        key=key,
        on_change=take_edits,
    )
    st.caption(f"It starts at each element's {words.worst} sample. Type over it, or paste a column.")
    return dict(costs)


def _solver() -> dict[str, Any]:
    titles = ", ".join(escape(method.title) for method in METHODS.values() if method.one_piece)
    solver = st.selectbox(
        "Solver for the one-piece methods",
        [_BUILT_IN, *(name for name in installed_solvers() if name != "HiGHS")],
        help=f"Any PuLP solver installed beside Tailwise is listed. It applies to: {titles}.",
        key="solver",
        persist_state="session",
    )
    return {} if solver == _BUILT_IN else {"solver": solver}
