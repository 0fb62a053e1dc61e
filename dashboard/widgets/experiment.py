"""The form that designs an experiment."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.session import Stamp, Work
from dashboard.widgets import state
from dashboard.widgets.settings import offer_box, show_settings
from dashboard.wording.methods import method_title
from dashboard.wording.text import count, escape, percent
from engine.analysis.experiments.experiment import PAPER, Experiment, even_radii, paper_experiment
from engine.analysis.scoring import DRAWS
from engine.checks import limits

_OWN = 0
_SOURCES = {1: "The paper's experiment 1", 2: "The paper's experiment 2", _OWN: "My own study"}
_METHODS = ["exact", "distorted", "row-generation"]
_SUPPORTS = {
    "true": "The generator's own box",
    "box": "A box fitted to each sample",
    "polytope": "A polytope fitted to each sample",
    "ellipsoid": "An ellipsoid fitted to each sample",
    "unrestricted": "No limit (unrestricted)",
}
_KEPT: dict[str, Any] = {"persist_state": "session"}


@dataclass(frozen=True)
class Design:
    """What the form holds. `asked` compares equal while nothing has changed, and `build` may raise InputError."""

    asked: tuple[dict[str, Any], Stamp | None]
    build: Callable[[], Experiment]
    unit: str = ""
    scaled: bool = False


def design_form(work: Work) -> Design:
    source = st.radio(
        "Run on", list(_SOURCES), format_func=_SOURCES.__getitem__, horizontal=True, key="experiment-source", **_KEPT
    )
    return _own(work) if source == _OWN else _paper(source)


def _paper(number: int) -> Design:
    design, key = PAPER[number], f"experiment-{number}"
    st.caption(
        f"The paper's generated knapsack, guarding against the worst {percent(design.alpha)}. As published, it has "
        f"100 items, ten samples of 30 rows, and {design.radii} radii up to {design.top:g}, scored on {DRAWS:,} draws."
    )
    methods = _methods(key, list(design.methods))
    with st.expander("Sizes, seed, support and norm"):
        sizes = _sizes(key, 30, design.top, design.radii)
        items, draws, support, norm = st.columns([2, 2, 4, 2])
        most_items, most_draws = limits.EXPERIMENT_ELEMENTS, limits.EXPERIMENT_DRAWS
        sizes |= {
            "elements": items.number_input("Items", 1, most_items, 100, 10, key=f"{key}-items", **_KEPT),
            "draws": draws.number_input("Fresh draws", 100, most_draws, DRAWS, 10_000, key=f"{key}-draws", **_KEPT),
            "support": support.selectbox(
                "Support", list(_SUPPORTS), format_func=_SUPPORTS.__getitem__, key=f"{key}-support", **_KEPT
            ),
            "norm": norm.selectbox(
                "Norm q",
                [math.inf, 2.0, 1.0],
                format_func=lambda q: "∞" if math.isinf(q) else f"{q:g}",
                key=f"{key}-norm",
                **_KEPT,
            ),
        }
    asked = {"number": number, "methods": methods, **sizes}
    return Design((asked, None), lambda: paper_experiment(**_with_radii(asked)))


def _own(work: Work) -> Design:
    with st.sidebar:
        show_settings()
    study = state.require_study()
    rows = len(study.costs)
    st.caption(
        f"Samples are drawn at random from the {count(rows, 'row')} of **{escape(work.data.source)}**, and scored on "
        "the rows not drawn. A support with a margin is fitted to each sample. Time order is ignored."
    )
    methods = _methods("experiment-own", PAPER[1].methods_for(study))
    offer_box(study, _METHODS, "experiment")
    top = work.radii()[-1]
    with st.expander("Sizes and seed"):
        key = f"experiment-own-{work.generation}-{work.data.version}"
        asked = {"methods": methods, **_sizes(key, max(1, min(30, rows // 2)), top, PAPER[1].radii)}
    stamp = work.stamp("sweep")
    return Design((asked, stamp), lambda: Experiment(study, **_with_radii(asked)), work.unit, study.scaled)


def _methods(key: str, usual: list[str]) -> list[str]:
    return st.multiselect(
        "Methods to set against the sample optimum",
        _METHODS,
        usual,
        format_func=method_title,
        key=f"{key}-methods",
        help="Row generation is the paper's own algorithm. It is slow, and slower still with a large tail share.",
        **_KEPT,
    )


def _sizes(key: str, usual_rows: int, usual_top: float, usual_radii: int) -> dict[str, Any]:
    rows, repeats, radii, top, seed = st.columns(5)
    most_rows, most_repeats = limits.EXPERIMENT_ROWS, limits.EXPERIMENT_REPEATS
    return {
        "rows": rows.number_input("Rows in a sample", 1, most_rows, usual_rows, 10, key=f"{key}-rows", **_KEPT),
        "repeats": repeats.number_input("Number of samples", 1, most_repeats, 10, key=f"{key}-repeats", **_KEPT),
        "count": radii.number_input("Number of radii", 1, limits.RADII, usual_radii, 10, key=f"{key}-radii", **_KEPT),
        # The usual top follows the norm and the tail share, so the key does too.
        "top": top.number_input(
            "Largest radius", 0.0, None, usual_top, usual_top / 10, "%g", key=f"{key}-top-{usual_top}", **_KEPT
        ),
        "seed": seed.number_input("Seed", 0, None, 0, key=f"{key}-seed", **_KEPT),
    }


def _with_radii(asked: dict[str, Any]) -> dict[str, Any]:
    rest = {name: value for name, value in asked.items() if name not in ("top", "count")}
    return {**rest, "radii": even_radii(asked["top"], asked["count"])}
