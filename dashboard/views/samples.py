"""The Samples page: upload past costs, see how they were read, and set test rows aside."""

from functools import partial

import pandas as pd
import streamlit as st

from dashboard.charts.spread import element_spread
from dashboard.session import Work
from dashboard.widgets import pages, state
from dashboard.widgets.chart import show_chart
from dashboard.widgets.examples import template_downloads
from dashboard.widgets.upload import is_refused, options_of, upload_table
from dashboard.wording.text import count, escape
from engine.tables import Options, parse_samples

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 500, 200
_TEST_ROWS = {"last": "The last rows", "random": "Rows at random", "file": "A second file", "none": "None"}


def show() -> None:
    pages.header(
        "Samples",
        "Upload your past costs: a column for each **element** that you could choose (a road, an hour, a supplier), "
        "and a row for each time that you observed them.",
    )
    work = state.current()
    upload = upload_table("samples", "Samples file", parse_samples, samples=Options())
    if upload and upload.fresh:
        work.use_table(upload.value, upload.name)
    _preview(work, uploaded=upload is not None)
    _spread(work)
    _test_rows(work)
    pages.next_steps(problem="Say what is to be decided")


def _preview(work: Work, uploaded: bool) -> None:
    table, example = work.data.table, work.data.example
    before = "Until that file is read: " if is_refused("samples") else ""
    st.subheader(f"{before}{count(len(table), 'observation')} of {count(table.shape[1], 'element')}", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        origin = "Read from" if uploaded else "In use:"
        held = int(work.data.held.sum())
        aside = f" For testing, {count(held, 'row is', 'rows are')} held out: see below." if held else ""
        st.markdown(f"{origin} **{escape(work.data.source)}**.{aside}", width="stretch")
        if example:
            template_downloads(example)
    corner = table.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    numbered = corner.index.dtype.kind == "i"
    corner = corner.set_axis(range(1, len(corner) + 1)) if numbered else corner.rename_axis(index=None)
    st.dataframe(corner, height=min(250, 38 + 35 * len(corner)), column_config={"_index": str(table.index.name or " ")})
    if corner.shape != table.shape:
        st.caption(f"Showing the first {count(len(corner), 'row')} of {count(corner.shape[1], 'element')}.")


def _spread(work: Work) -> None:
    st.text_input(
        "Cost unit",
        placeholder="such as minutes or EUR",
        max_chars=40,
        help="It labels the figures and the charts' axes. Nothing is converted.",
        width=280,
        **state.bound("unit", work.unit, work.set_unit),
    )
    data = work.data
    draw = partial(element_spread, data.elements, data.table.to_numpy(), unit=work.unit)
    show_chart(state.cached("spread", (data.serial, work.unit), draw), "spread")


def _runs_backwards(labels: pd.Index) -> bool:
    """Whether the rows are labelled by dates, year first, that fall."""
    some = labels[:: max(1, len(labels) // 20)].astype(str)
    dated = some.str.match(r"\d{4}[-/]\d\d").all()
    return bool(dated and some.is_monotonic_decreasing and some[0] != some[-1])


def _test_rows(work: Work) -> None:
    st.subheader("Test rows", anchor=False)
    if work.data.example_key:
        st.markdown("A generated example needs none: its decisions are scored on fresh draws from its generator.")
        return
    st.markdown("A decision always looks good on the rows that it was chosen on. A fair comparison needs other rows.")

    def change(name: str, value: object) -> None:
        work.split_rows(**{name: value})

    mode = state.bound("test-rows", work.data.split.mode, partial(change, "mode"))
    st.radio("Test on", list(_TEST_ROWS), format_func=_TEST_ROWS.__getitem__, horizontal=True, **mode)
    if work.data.split.mode in ("last", "random"):
        percent = state.bound("test-percent", work.data.split.percent, partial(change, "percent"))
        st.slider("Share of the rows to hold out", 5, 50, step=5, format="%d%%", width=420, **percent)
        if work.data.split.mode == "last" and _runs_backwards(work.data.table.index):
            st.warning("The dates run from newest to oldest, so the rows held out are the earliest, not the latest.")
    elif work.data.split.mode == "file":
        elements = tuple(work.data.table.columns)
        read, alike = partial(parse_samples, elements=elements), Options(options_of("samples").layout)
        upload = upload_table(
            "test-rows", "Test file", read, help="The same elements.", depends=elements, samples=alike
        )
        if upload and upload.fresh:
            work.split_rows(others=upload.value, others_source=f"of {upload.name}")
    chosen = f"Decisions are chosen on {count(len(work.data.samples), 'row')}"
    if work.data.test_rows is None:
        st.info(f"{chosen} and scored on the same ones. Charts will say that this is in-sample.")
    else:
        st.success(f"{chosen} and scored on {count(len(work.data.test_rows), 'row')} {escape(work.data.test_source)}.")
