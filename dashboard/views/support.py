"""Support: say how high costs can go at all, and see it through any two elements."""

import contextlib

import plotly.graph_objects as go
import streamlit as st

from dashboard.charts.support import support_picture
from dashboard.forms.support_form import SupportForm
from dashboard.session import Work
from dashboard.widgets import pages, settings, state
from dashboard.widgets.chart import show_chart
from dashboard.wording.text import escape, number
from engine import InputError, Selection, Study
from engine.methods.distorted import distort

_MEANINGS = {
    "unrestricted": "Any cost can rise without limit, so only the radius holds the worst case back.",
    "box": "Each ceiling is the element's largest sample, plus the margin times its range (largest − smallest). "
    "All costs may be at their ceilings at once.",
    "polytope": "Each cost has a ceiling, as in a box, and so has the total of all costs, so they can't all peak "
    "at once. The margin sets both.",
    "ellipsoid": "Costs vary together as they did in your samples. The ellipsoid just holds every sample at margin 0, "
    "and the margin lengthens its axes.",
}
_ANCHORS = {"total": "Largest total cost", "nearest": "Nearest to every cost's own maximum"}


def show() -> None:
    pages.header(
        "Support",
        "Say which costs are possible at all. However large the radius, the worst case stays inside this set. "
        "If unsure, keep the box.",
    )
    work = state.current()
    st.pills(
        "Kind of support",
        list(settings.SUPPORTS),
        format_func=lambda kind: settings.SUPPORTS[kind][0],
        required=True,
        label_visibility="collapsed",
        wrap=True,
        **state.bound("support-kind", work.inputs.support.kind, lambda kind: settings.set_support_kind(work, kind)),
    )
    study, refusal = _study(work)
    numbers, picture = st.columns(2, gap="medium")
    with numbers:
        _numbers(work, study, fits=refusal is None)
    with picture:
        if refusal:
            st.error(escape(refusal), icon=":material/error:")
        else:
            _picture(work, study)
    pages.next_steps(solve="Find the decision", guide="What the settings mean")


def _study(work: Work) -> tuple[Study, str | None]:
    """A study of the work's samples, and why its support is not the work's, if it is not.

    A support needs no problem, so this page works with a stand-in while the problem is missing or wrong.
    """
    with contextlib.suppress(InputError):
        return work.study(), None
    study = Study(
        work.data.samples, Selection(1), alpha=work.inputs.alpha, radius=work.inputs.radius, norm=work.inputs.norm
    )
    try:
        return study.replace(support=work.inputs.support), None
    except InputError as error:
        return study, str(error)


def _numbers(work: Work, study: Study, *, fits: bool) -> None:
    form = SupportForm(work, study, fits=fits)
    if not form.tables:
        st.markdown(_MEANINGS[work.inputs.support.kind])
        return
    fit, edit, upload = st.tabs(["Fit to the samples", "Edit", "Upload"], key="support-way", on_change="rerun")
    with fit:
        _fit(work, study if fits else None)
    if edit.open:
        with edit:
            form.edit()
    if upload.open:
        with upload:
            form.upload()


def _fit(work: Work, study: Study | None) -> None:
    fitted = settings.SUPPORTS[work.inputs.support.kind][1]
    if (margin := settings.margin_of(work.inputs.support)) is not None:
        st.select_slider(
            "Margin beyond the samples",
            sorted({*(step / 20 for step in range(41)), margin}),
            format_func=lambda share: f"{number(100 * share)}%",
            **state.bound("support-margin", margin, lambda share: settings.set_margin(work, share)),
        )
        st.markdown(_MEANINGS[work.inputs.support.kind])
    if study is not None and getattr(work.inputs.support, "budget_margin", None) is not None:
        budget = study.region.explicit(study.elements).to_dict()["constraints"][-1]["rhs"]
        totals = [number(total, work.unit) for total in (budget, study.costs.sum(axis=1).max())]
        st.markdown(f"The budget on the total is **{escape(totals[0])}**; the largest so far was {escape(totals[1])}.")
    if any(value and isinstance(value, dict | list) for value in work.inputs.support.to_dict().values()):
        st.markdown("This support has numbers that were given, not fitted. They are on the **Edit** tab.")
        st.button("Discard them and fit to the samples", on_click=lambda: work.change(support=fitted))


def _picture(work: Work, study: Study) -> None:
    def pick(label: str, default: int) -> int:
        return st.selectbox(
            label,
            range(len(study.elements)),
            index=min(default, len(study.elements) - 1),
            format_func=study.elements.__getitem__,
            key=f"support-{label}-{work.data.version}",
            persist_state="session",
        )

    with st.container(horizontal=True):
        first, second = pick("Element across", 0), pick("Element up", 1)
    chart, anchor = st.container(), None
    if study.region.bounded:
        anchor = st.selectbox(
            "Anchor",
            list(_ANCHORS),
            format_func=_ANCHORS.__getitem__,
            help="The distorted-sample method moves every sample part of the way to this costly point of the support. "
            "With more than two elements it need not lie on the edge of this picture.",
            key="support-anchor",
            persist_state="session",
        )

    def draw() -> go.Figure:
        with st.spinner("Drawing the support"):
            return support_picture(study, first, second, distort(study, anchor) if anchor else None, unit=work.unit)

    with chart:  # An outline takes a conic program for each of its corners, so the last picture is kept.
        show_chart(state.cached("support-picture", (work.stamp(), work.unit, first, second, anchor), draw), "support")
