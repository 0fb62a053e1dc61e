"""What if: pin runs and compare them, and force elements in or out."""

import streamlit as st

from dashboard.jobs.solves import Request
from dashboard.reports.pins import Comparison
from dashboard.session import Work
from dashboard.widgets import forcing, job, pages, results, settings, solving, state
from dashboard.widgets.chart import show_chart
from dashboard.widgets.decision import show_decision
from dashboard.widgets.pin import pin_button
from dashboard.wording.methods import method_title
from dashboard.wording.text import escape
from engine import Study
from engine.methods import METHODS
from engine.tables import to_csv


def show() -> None:
    pages.header(
        "What if",
        "Pin a run, change something, then solve and pin again. Forced elements hold on every page.",
    )
    work = state.current()
    forcing.choose_forced(work)
    _present_run(work, state.require_study())
    st.header("Pinned runs", anchor=False)
    if work.pins:
        _pinned_runs(work)
    else:
        st.caption("Nothing is pinned yet. Pin two or more runs, and they appear here in one table and one chart.")
    pages.next_steps(share="Save your work, or make a report", validate="Choose the radius")


def _present_run(work: Work, study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = st.selectbox(
            "Method", list(METHODS), format_func=method_title, key="whatif-method", persist_state="session", width=340
        )
        request = Request(method, work.results[method].options if method in work.results else {})
        refusal = METHODS[method].refusal(study, **request.options)
        forced, price = bool(study.force_in or study.force_out), forcing.known_price(work, method)
        result = work.fresh_results().get(method)
        busy = job.is_running(solving.SOLVE) or job.is_running(forcing.PRICE)
        clicked = st.button(
            "Solve and price the forcing" if forced else "Solve",
            type="primary" if result is None or (forced and price is None) else "secondary",
            icon=":material/play_arrow:",
            disabled=busy or refusal is not None,
        )
    if clicked and not busy and (forcing.start_pricing(work, request) if forced else solving.start_solve([request])):
        st.rerun()
    with st.container():
        job.watch(forcing.PRICE)
        if not forced or job.is_running(solving.SOLVE):
            solving.watch(solving.SOLVE)
        if refusal:
            st.info(escape(refusal), icon=":material/block:")
            settings.offer_box(study, [method], "whatif")
        elif result is None and not busy:
            st.caption("The present inputs are not solved by this method yet.")
        if price:
            forcing.show_price(price, work.unit)
    if result is not None:
        words, picture = st.columns(2, gap="medium")
        with words:
            show_decision(study, result.chosen, "whatif", unit=work.unit, picture=False)
            results.show_headline(study, result)
            pin_button(study, result, "whatif")
        with picture:
            results.show_picture(study, result, "whatif", half_width=True)


def _pinned_runs(work: Work) -> None:
    names = [pin.name for pin in work.pins]
    compared = Comparison(work.pins, work.scoring(), work.unit)
    table = compared.table()
    with st.container(key="pinned-runs"):
        st.table(table.map(escape).rename(columns=lambda name: f"**{escape(name)}**"), border="horizontal")
    st.caption(escape(compared.in_common()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        base = state.bound("base-run", work.pins[0].name, work.make_base)
        st.selectbox("Count what came and went from", names, width=260, **base)
        with st.popover("Unpin", icon=":material/keep_off:"):
            for name in names:
                st.button(escape(name), key=f"unpin-{name}", on_click=work.unpin, args=(name,), icon=":material/close:")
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
