"""Home: a generated example, already solved, and the way to one's own data."""

import streamlit as st

from dashboard import comparison, pages, state
from dashboard.session import Session
from dashboard.tasks import Request
from dashboard.text import escape
from dashboard.widgets import job, results, solving
from dashboard.widgets.chart import show_chart
from dashboard.widgets.examples import pick_example, template_downloads
from dashboard.widgets.methods import USUAL

_SECONDS_WORTH_WAITING = 2.0


def show() -> None:
    pages.header(
        "Tailwise",
        "From a table of past costs, find the yes/no decision whose bad days are least bad, even if the future "
        "differs somewhat from the past.",
    )
    session = state.current()
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        pick_example()
        example = session.current_example()
        if st.button("Use my own data" if example else "Change the data", type="primary", icon=":material/upload:"):
            st.switch_page(pages.page("samples"))
    with st.container(horizontal=True, vertical_alignment="center"):
        about = example.description if example else f"You are working on your own data: {session.source}."
        st.caption(escape(about), width=760)
        if example:
            template_downloads(example)

    state.require_study()
    if example:
        _solve_unasked(session)
    solving.watch(solving.SOLVE)
    _show_latest(session)
    pages.next_steps(samples="Upload your costs", compare="Compare radii", guide="What the settings mean")


def _solve_unasked(session: Session) -> None:
    """Keep an example solved as its settings change. Each set of inputs is tried once, so that Cancel holds."""
    missing = [Request(method) for method in USUAL if method not in session.fresh_results()]
    if missing and session.memory.get("solved-unasked") != session.stamp() and not job.is_running(solving.SOLVE):
        session.memory["solved-unasked"] = session.stamp()
        if started := solving.start_solve(missing):
            started.wait(_SECONDS_WORTH_WAITING)
            started.deliver()


def _show_latest(session: Session) -> None:
    fresh = session.fresh_results()
    if not fresh:
        if not job.is_running(solving.SOLVE):
            st.info("These inputs are not solved yet.", icon=":material/play_circle:")
            pages.link("solve", "Find the decision")
        return
    result = fresh.get("exact") or next(iter(fresh.values()))
    results.show_result(session.study(), result, "decision")
    left, right = st.columns(2, gap="medium")
    with left:
        results.show_picture(session.study(), result, "decision", half_width=True)
    with right:
        show_chart(comparison.whole_curves(session, list(fresh.values())), "quantile-curves")
