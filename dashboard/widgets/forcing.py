"""Forcing elements in or out of the decision, and showing what that costs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import state
from dashboard.forcing import Price, find_price
from dashboard.pins import came_and_went
from dashboard.session import Session, Stamped
from dashboard.tasks import Request
from dashboard.text import escape, number
from dashboard.widgets import job, solving
from engine.checks.names import listing

PRICE = "price"


def choose_forced(session: Session) -> None:
    """The two lists. They need no valid study, since a forced name may be the very thing to mend."""
    elements = [] if session.samples is None else list(map(str, session.samples.columns))
    known = set(elements)
    in_use = next((run.value.chosen for run in session.results.values()), ())

    def force(field: str, opposite: str, names: list[str]) -> None:
        setattr(session, field, tuple(names))
        setattr(session, opposite, tuple(name for name in getattr(session, opposite) if name not in names))

    def choose(label: str, example: str, field: str, opposite: str, first: Sequence[str] = ()) -> None:
        forced = list(getattr(session, field))
        st.multiselect(
            label,
            list(dict.fromkeys([*(name for name in first if name in known), *elements, *forced])),
            placeholder=example,
            select_all=False,
            **state.bound(field, forced, lambda names: force(field, opposite, names)),
        )

    left, right = st.columns(2)
    with left:
        choose("Force out", "Never use these, like a closed road", "force_out", "force_in", first=in_use)
    with right:
        choose("Force in", "Always use these, like a signed contract", "force_in", "force_out")


def start_pricing(session: Session, request: Request) -> bool:
    """Solve with and without the forced elements. The forced result becomes its method's latest."""
    origin: Stamped[Any] = replace(session.stamped(None), options=request.options)

    def keep(price: Price) -> None:
        session.keep(price.forced, origin)
        session.memory[PRICE] = replace(origin, value=price)

    return bool(job.start(PRICE, find_price, origin.study, request, solving.effort(), title="Pricing", on_done=keep))


def known_price(session: Session, method: str) -> Price | None:
    """The price of the present forcing by this method, if it has been found."""
    found: Stamped[Price] | None = session.memory.get(PRICE)
    return found.value if found and not session.is_stale(found) and found.value.forced.method == method else None


def show_price(price: Price, unit: str) -> None:
    free, forced = price.free, price.forced
    came, went = came_and_went(free.chosen, forced.chosen)
    changes = [f"{label}: {listing(names, 12)}." for label, names in [("Came in", came), ("Went out", went)] if names]
    with st.container(border=True, key="price"):
        st.markdown(f"**{escape(price.in_words(unit))}** {escape(' '.join(changes))}")
        figures = {
            "worst-case CVaR": (free.worst_case_cvar, forced.worst_case_cvar),
            "sample CVaR": (free.empirical_cvar, forced.empirical_cvar),
            "mean": (free.mean, forced.mean),
        }
        moves = (f"{label} {number(was, digits=5)} → {number(now, digits=5)}" for label, (was, now) in figures.items())
        if changes:
            st.caption(f"From free to forced: {escape('; '.join(moves))}.")
