"""What if: pin runs and compare them, and force elements in or out."""

import streamlit as st

from dashboard import pages, state
from dashboard.charts.theme import method_title
from dashboard.pins import Comparison
from dashboard.session import Session
from dashboard.tasks import Request
from dashboard.text import escape
from dashboard.widgets import forcing, job, results, solving
from dashboard.widgets.chart import show_chart
from dashboard.widgets.decision import show_decision
from dashboard.widgets.pin import pin_button
from engine import Study
from engine.methods import METHODS
from engine.tables import to_csv


def show() -> None:
    pages.header(
        "What if",
        "Pin a run, change the data, a setting or what is forced, then solve and pin again to see what moved. "
        "Forced elements hold on every page.",
    )
    session = state.current()
    forcing.choose_forced(session)
    _present_run(session, state.require_study())
    st.header("Pinned runs", anchor=False)
    if session.pins:
        _pinned_runs(session)
    else:
        st.caption("Nothing is pinned yet. Pin two or more runs, and they appear here in one table and one chart.")
    pages.next_steps(share="Save your work, or make a report", validate="Choose the radius")


def _present_run(session: Session, study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = st.selectbox(
            "Method", list(METHODS), format_func=method_title, key="whatif-method", persist_state="session", width=340
        )
        request = Request(method, session.results[method].options if method in session.results else {})
        refusal = METHODS[method].refusal(study, **request.options)
        forced, price = bool(study.force_in or study.force_out), forcing.known_price(session, method)
        result = session.fresh_results().get(method)
        busy = job.is_running(solving.SOLVE) or job.is_running(forcing.PRICE)
        clicked = st.button(
            "Solve and price the forcing" if forced else "Solve",
            type="primary" if result is None or (forced and price is None) else "secondary",
            icon=":material/play_arrow:",
            disabled=busy or refusal is not None,
        )
    if clicked and not busy and (forcing.start_pricing(session, request) if forced else solving.start_solve([request])):
        st.rerun()
    with st.container():
        job.watch(forcing.PRICE)
        if not forced or job.is_running(solving.SOLVE):
            solving.watch(solving.SOLVE)
        if refusal:
            st.info(escape(refusal), icon=":material/block:")
        elif result is None and not busy:
            st.caption("The present inputs are not solved by this method yet.")
        if price:
            forcing.show_price(price, session.unit)
    if result is not None:
        words, picture = st.columns(2, gap="medium")
        with words:
            show_decision(study, result.chosen, "whatif", unit=session.unit, picture=False)
            results.show_headline(study, result)
            pin_button(study, result, "whatif")
        with picture:
            results.show_picture(study, result, "whatif", half_width=True)


def _pinned_runs(session: Session) -> None:
    by_name = {pin.name: pin for pin in session.pins}

    def make_base(name: str) -> None:
        session.pins = (by_name[name], *(pin for pin in session.pins if pin.name != name))

    def unpin(name: str) -> None:
        session.pins = tuple(pin for pin in session.pins if pin.name != name)

    compared = Comparison(session.pins, session.scoring(), session.unit)
    table = compared.table()
    with st.container(key="pinned-runs"):
        st.table(table.map(escape).rename(columns=lambda name: f"**{escape(name)}**"), border="horizontal")
    st.caption(escape(compared.in_common()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        base = state.bound("base-run", session.pins[0].name, make_base)
        st.selectbox("Count what came and went from", list(by_name), width=260, **base)
        with st.popover("Unpin", icon=":material/keep_off:"):
            for name in by_name:
                st.button(escape(name), key=f"unpin-{name}", on_click=unpin, args=(name,), icon=":material/close:")
        st.download_button(
            "Download the table (CSV)",
            lambda: to_csv(compared.table(most_listed=10**9).reset_index(names="", allow_duplicates=True)),
            "pinned-runs.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )
    if (chart := compared.chart()) is None:
        st.info(escape(compared.scored_on()), icon=":material/info:")
    else:
        show_chart(chart, "pinned-quantiles")
