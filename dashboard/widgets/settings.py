"""The four settings that say how cautious to be, in plain words. They stand beside every page that uses them."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.session import Work
from dashboard.session.radii import STEPS, evenly, tidy
from dashboard.widgets import state
from dashboard.widgets.brief import show_brief
from dashboard.wording.text import escape, number
from engine import Box, Ellipsoid, InputError, Polytope, Unrestricted
from engine.supports import Support

DEFAULT_MARGIN = 0.2
SUPPORTS = {
    "unrestricted": ("No limit (unrestricted)", Unrestricted()),
    "box": ("A ceiling on each cost (box)", Box(margin=DEFAULT_MARGIN)),
    "polytope": ("Ceilings and a budget (polytope)", Polytope(margin=DEFAULT_MARGIN, budget_margin=DEFAULT_MARGIN)),
    "ellipsoid": ("Costs move together (ellipsoid)", Ellipsoid(margin=DEFAULT_MARGIN)),
}
_NORMS = {
    math.inf: "Largest change (∞)",
    2.0: "Straight-line distance (2)",
    1.0: "Sum of the changes (1)",
}
_OTHER_NORM = 3.0
_SLOW_ELLIPSOID = 60  # Elements, under a norm other than 2.
SHOWN = "settings-shown"  # The key of a flag: whether this run has drawn the settings. A page may draw them itself.


def show_settings() -> None:
    st.session_state[SHOWN] = True
    work = state.current()
    show_brief(work)
    for setting in (_alpha, _radius):
        with st.container(gap="xsmall"):
            setting(work)
    _norm(work)
    _support(work)


def _alpha(work: Work) -> None:
    def set_alpha(share: float) -> None:
        work.change(alpha=tidy(share / 100))

    st.number_input(
        "Tail share α, in %",
        min_value=min(0.01, tidy(100 * work.inputs.alpha)),
        max_value=100.0,
        step=5.0,
        format="%g",
        help="The share of outcomes that count as bad. The decision minimises their average cost, the CVaR. "
        "10% guards against the worst day in ten; 100% minimises the plain mean.",
        **state.bound("setting-alpha", tidy(100 * work.inputs.alpha), set_alpha),
    )
    rows = len(work.data.samples)
    st.caption(f"Bad days: the worst {number(work.inputs.alpha * rows)} of {rows:,} rows.")


def _radius(work: Work) -> None:
    def set_radius(radius: float | None) -> None:
        work.change(radius=work.inputs.radius if radius is None else tidy(radius))

    try:
        top = work.radii()[-1]
    except InputError:
        top = None
    st.number_input(
        f"Radius ε{', in ' + escape(work.unit) if work.unit else ''}",
        min_value=0.0,
        step=(top or 1.0) / STEPS,
        format="%g",
        help="How far the future may differ from your samples: the rows may be moved by this distance on average "
        "(the Wasserstein distance). 0 trusts the samples as they are. The slider's range comes from your data's "
        "scale, and you can type any value. The Validate page chooses one for you.",
        **state.bound("setting-radius", float(work.inputs.radius), set_radius),
    )
    if top is not None:
        st.select_slider(
            "Slide the radius",
            sorted({*evenly(top), work.inputs.radius}),
            format_func=number,
            label_visibility="collapsed",
            **state.bound("setting-radius-slider", work.inputs.radius, set_radius),
        )
    st.caption("How far the future may differ." if work.inputs.radius else "At 0 the samples are trusted fully.")


def _norm(work: Work) -> None:
    def set_norm(norm: float | None) -> None:
        work.change(norm=norm or work.inputs.norm)

    st.selectbox(
        "How a change is measured (norm q)",
        [*_NORMS, _OTHER_NORM],
        format_func=lambda norm: _NORMS.get(norm, "Another q…"),
        help="The distance between two rows of costs. With the largest change, all costs can rise together for the "
        "price of one, as in a storm. With the sum, each rise is paid for separately, as with isolated incidents.",
        **state.bound("setting-norm", work.inputs.norm if work.inputs.norm in _NORMS else _OTHER_NORM, set_norm),
    )
    if work.inputs.norm not in _NORMS:
        arguments = state.bound("setting-q", float(work.inputs.norm), set_norm)
        st.number_input("q, from 1 up", min_value=1.0, step=0.5, format="%g", **arguments)


def set_support_kind(work: Work, kind: str) -> None:
    """Switch to another kind of support. One that was edited comes back when its kind is picked again."""
    earlier = state.cached("supports", work.data.serial, dict[str, Support])
    earlier[work.inputs.support.kind] = work.inputs.support
    work.change(support=earlier.get(kind, SUPPORTS[kind][1]))


def margin_of(support: Support) -> float | None:
    """The margin with which a support is fitted to the samples; None if it isn't fitted."""
    return next(iter(_margins(support).values()), None)


def set_margin(work: Work, share: float) -> None:
    support: Any = work.inputs.support
    work.change(support=replace(support, **dict.fromkeys(_margins(support), tidy(share))))


def _margins(support: Support) -> dict[str, float]:
    margins = {name: getattr(support, name, None) for name in ("budget_margin", "margin")}
    return {name: float(margin) for name, margin in margins.items() if margin is not None}


def _support(work: Work) -> None:
    def set_percent(share: float | None) -> None:
        if share is not None:
            set_margin(work, share / 100)

    st.selectbox(
        "How high costs can go (support)",
        list(SUPPORTS),
        format_func=lambda kind: SUPPORTS[kind][0],
        help="The costs that are possible at all. However large the radius, no row is moved outside it. "
        "The Support page draws it, and lets you edit or upload one.",
        **state.bound("setting-support", work.inputs.support.kind, lambda kind: set_support_kind(work, kind)),
    )
    wide = work.data.samples.shape[1] > _SLOW_ELLIPSOID
    if wide and isinstance(work.inputs.support, Ellipsoid) and work.inputs.norm != 2:
        st.caption("With this many elements an ellipsoid can take minutes. The straight-line distance is far faster.")
    if (margin := margin_of(work.inputs.support)) is not None:
        st.number_input(
            "Margin beyond the samples, in %",
            min_value=0.0,
            step=10.0,
            format="%g",
            help="Room beyond what you have seen, as a share of the samples' spread.",
            **state.bound("setting-margin", tidy(100 * margin), set_percent),
        )
    elif not isinstance(work.inputs.support, Unrestricted):
        st.caption("Its limits are given as numbers: see the Support page.")
