"""What the worst case of a decision looks like, and over which radii the robust decision holds."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.charts.stability import stability_chart
from dashboard.charts.worst_case import cost_distributions, damage_chart
from dashboard.jobs.analyses import explaining, tracing
from dashboard.jobs.solves import Request
from dashboard.session import Work
from dashboard.widgets import job, pages, solving, state
from dashboard.widgets.chart import room_beside, show_chart
from dashboard.widgets.decision import show_decision
from dashboard.widgets.picker import pick_many
from dashboard.widgets.results import mark_if_stale, offer_all_rows, show_notes, show_unseen
from dashboard.wording.methods import method_title
from dashboard.wording.radius import radius_in_words
from dashboard.wording.rows import beyond_worst_case
from dashboard.wording.settings import settings_in_brief
from dashboard.wording.text import escape
from dashboard.wording.worst_case import harm_in_words, moves_table, worst_case_in_words, worst_distribution
from engine import Recommendation, Result, Study
from engine.analysis.explanation import Explanation
from engine.tables import to_csv

_OWN, _RECOMMENDED = "given", "recommended"


def show() -> None:
    pages.header(
        "Worst case", "The future within the radius that would hurt a decision most, and where the harm lands."
    )
    work, study = state.current(), state.require_study()
    recommended = work.fresh(work.recommendation)
    method = _pick_method(work, recommended is not None)
    if method == _RECOMMENDED and recommended is not None:
        _explain_recommendation(work, recommended.value)
    elif method == _OWN:
        if (chosen := _own_decision(work, study)) and (explanation := _explanation(study, chosen)):
            _worst_case(work, study, explanation, partial(_trust, study, explanation.result))
    else:
        _explain_method(work, study, method)
    _stability(work, study)
    pages.next_steps(validate="Choose the radius", whatif="Try a change")


def _pick_method(work: Work, recommended: bool) -> str:
    titles = {_RECOMMENDED: "The recommendation"} if recommended else {}
    titles |= {name: method_title(name) for name in ["exact", *work.results, *work.fresh_results()]}
    titles[_OWN] = "My own, such as today's practice"
    return st.selectbox(
        "Decision to explain",
        list(titles),
        format_func=titles.__getitem__,
        key="explain-method",
        persist_state="session",
        width=420,
    )


def _explain_recommendation(work: Work, advice: Recommendation) -> None:
    def trust() -> None:
        unseen = advice.unseen
        if unseen and (beyond := beyond_worst_case(advice.result, unseen.cvar, unseen.rows, work.unit)):
            st.warning(escape(beyond), icon=":material/warning:")
        show_notes(advice.result)

    st.caption(escape(f"On all rows, at its own settings: {settings_in_brief(advice.study)}."))
    if explanation := _explanation(advice.study, advice.chosen):
        _worst_case(work, advice.study, explanation, trust)


def _explain_method(work: Work, study: Study, method: str) -> None:
    fresh, earlier, busy = work.fresh_results().get(method), work.results.get(method), job.is_running(solving.SOLVE)
    if fresh is None:
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Solve", type="primary", icon=":material/play_arrow:", disabled=busy):
                solving.start_solve([Request(method)])
                st.rerun()
            stale = "This decision was found with other settings. Below is its worst case with the present ones."
            st.caption("It has not been found yet." if earlier is None else stale)
    if fresh is None or busy:
        solving.watch(solving.SOLVE)
    result = fresh or (earlier.value if earlier else None)
    if result is not None and (explanation := _explanation(study, result.chosen)):
        # An earlier decision may have seen the rows that are now held out, so it is not scored on them.
        trust = partial(_trust, study, fresh) if fresh else partial(show_notes, explanation.result)
        _worst_case(work, study, explanation, trust)


def _trust(study: Study, result: Result) -> None:
    show_unseen(study, result)
    if result.method != _OWN:
        offer_all_rows(study, result, "explained")
    show_notes(result)


def _own_decision(work: Work, study: Study) -> tuple[str, ...]:
    """It starts as today's practice, if that is known."""
    ticked = state.cached("explain-own", work.data.serial, lambda: sorted(set(work.today) & set(study.elements)))

    def take(names: list[str]) -> None:
        ticked[:] = names

    bound = state.bound("explain-own", list(ticked), take)
    pick_many("The elements of your decision", study.elements, bound, "Tick each element, or type to search")
    return tuple(ticked)


def _explanation(study: Study, chosen: tuple[str, ...]) -> Explanation | None:
    """The worst case, asked for once for each change of the inputs."""
    asked = state.cached("explain-asked", (state.current().stamp(), study, chosen), list[bool])
    if not asked or job.get("explain") is None:
        asked.append(True)
        job.start("explain", explaining, study, chosen, title="Finding the worst case")
    done = job.watch("explain")
    if done is not None and done.status == "cancelled" and done.result is None:
        st.button("Try again", on_click=asked.clear)
    return None if done is None or not done.collected else done.result


def _worst_case(work: Work, study: Study, explanation: Explanation, trust: Callable[[], None]) -> None:
    """`trust` draws what belongs beside the worst case's figure."""
    unit, chosen = work.unit, explanation.result.chosen
    show_decision(study, chosen, "explained", unit=unit, picture=False)
    with st.container(border=True, key="worst-case-in-words"):
        st.markdown(escape(worst_case_in_words(study, explanation, unit)))
        if study.radius > 0:
            st.caption(escape(f"{radius_in_words(study, unit)} {harm_in_words(study, explanation, unit)}"))
        trust()
    if explanation.moves.empty:
        return
    damage = damage_chart(explanation, unit=unit)
    left, right = room_beside(damage)
    with left:
        show_chart(cost_distributions(explanation, unit=unit), "worst-case-costs")
    with right:
        show_chart(damage, "worst-case-damage")
    st.subheader("Which observations move", anchor=False)
    table = moves_table(study, explanation, unit)
    share = st.column_config.NumberColumn(format="percent")
    st.dataframe(table, hide_index=True, column_config=dict.fromkeys(table.columns[1:3], share))
    st.download_button(
        "Download the worst distribution (CSV)",
        lambda: to_csv(worst_distribution(study, explanation)),
        "worst-distribution.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _stability(work: Work, study: Study) -> None:
    st.subheader("What is stable", anchor=False)
    st.markdown("An element that the robust decision keeps at every radius doesn't hang on your choice of radius.")
    traced = work.stability
    stale = traced is not None and work.is_stale(traced)
    if (traced is None or stale) and st.button("Try every radius", disabled=job.is_running("stability")):
        keep = partial(work.keep_stability, origin=work.stamped(None, "sweep"))
        job.start("stability", tracing, study, title="Solving from radius 0 up", scope="sweep", on_done=keep)
        st.rerun()
    job.watch("stability")
    if traced is not None:
        mark_if_stale(traced, "Try every radius again.")
        show_chart(stability_chart(traced.value, unit="" if traced.study.scaled else work.unit), "stability")
