"""Home: a generated example, already solved, and the way to one's own data."""

import streamlit as st

from dashboard.jobs.solves import Request
from dashboard.reports import comparison
from dashboard.session import Work
from dashboard.widgets import job, pages, results, solving, state
from dashboard.widgets.chart import show_chart
from dashboard.widgets.examples import pick_example, template_downloads
from dashboard.widgets.methods import USUAL
from dashboard.wording.text import escape

_SECONDS_WORTH_WAITING = 2.0


def show() -> None:
    pages.header(
        "Tailwise",
        "From a table of past costs, find the yes/no decision whose bad days are least bad, even if the future "
        "differs somewhat from the past.",
    )
    work = state.current()
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        pick_example()
        example = work.data.example
        if st.button("Use my own data" if example else "Change the data", type="primary", icon=":material/upload:"):
            st.switch_page(pages.page("samples"))
    with st.container(horizontal=True, vertical_alignment="center"):
        about = example.description if example else f"You are working on your own data: {work.data.source}."
        st.caption(escape(about), width=760)
        if example:
            template_downloads(example)

    state.require_study()
    if example:
        _solve_unasked(work)
    solving.watch(solving.SOLVE)
    _show_latest(work)
    pages.next_steps(samples="Upload your costs", compare="Compare radii", guide="What the settings mean")


def _solve_unasked(work: Work) -> None:
    """Keep an example solved as its settings change. Each set of inputs is tried once, so that Cancel holds."""
    missing = [Request(method) for method in USUAL if method not in work.fresh_results()]
    tried = state.cached("solved-unasked", work.stamp(), list[bool])
    if missing and not tried and not job.is_running(solving.SOLVE):
        tried.append(True)
        if started := solving.start_solve(missing):
            started.wait(_SECONDS_WORTH_WAITING)
            started.deliver()


def _show_latest(work: Work) -> None:
    fresh = work.fresh_results()
    if not fresh:
        if not job.is_running(solving.SOLVE):
            st.info("These inputs are not solved yet.", icon=":material/play_circle:")
            pages.link("solve", "Find the decision")
        return
    result = fresh.get("exact") or next(iter(fresh.values()))
    results.show_result(work.study(), result, "decision")
    left, right = st.columns(2, gap="medium")
    with left:
        results.show_picture(work.study(), result, "decision", half_width=True)
    with right:
        show_chart(comparison.whole_curves(work, list(fresh.values())), "quantile-curves")
