"""The Samples page: upload past costs, see how they were read, and set test rows aside."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.charts.spread import element_spread
from dashboard.session import Work
from dashboard.widgets import pages, state
from dashboard.widgets.chart import show_chart
from dashboard.widgets.examples import template_downloads
from dashboard.widgets.upload import is_refused, options_of, read_samples_file, upload_table
from dashboard.wording.text import count, escape
from engine.tables import Options, Report, day_start, parse_samples, runs_backwards

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 500, 200
_TEST_ROWS = {"last": "The last rows", "random": "Rows at random", "file": "A second file", "none": "None"}


def show() -> None:
    pages.header(
        "Data", "Your past costs: a column for each **element** that you could choose, a row for each observation."
    )
    work = state.current()
    upload = upload_table("samples", "Samples file", read_samples_file, samples=Options())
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
        dated = " The rows are in time order, oldest first." * work.data.ordered
        st.markdown(f"{origin} **{escape(work.data.source)}**.{dated}{aside}", width="stretch")
        if example:
            template_downloads(example)
    corner = table.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    numbered = corner.index.dtype.kind == "i"
    corner = corner.set_axis(range(1, len(corner) + 1)) if numbered else corner.rename_axis(index=None)
    shown = corner
    if work.data.weights is not None:
        shown = corner.copy()
        shown.insert(0, "(row weight)", work.data.weights[: len(corner)], allow_duplicates=True)
    st.dataframe(shown, height=min(250, 38 + 35 * len(corner)), column_config={"_index": str(table.index.name or " ")})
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
    goal = work.inputs.goal
    draw = partial(
        element_spread, data.elements, data.table.to_numpy(), weights=data.weights, unit=work.unit, goal=goal
    )
    show_chart(state.cached("spread", (data.serial, work.unit, goal), draw), "spread")


def _read_test_rows(data: bytes, options: Options, elements: tuple[str, ...]) -> tuple[pd.DataFrame, Report]:
    """Their days begin when the samples' do."""
    if start := day_start(elements):
        options = replace(options, day_starts=f"{start // 60}:{start % 60:02}")
    return parse_samples(data, options, elements)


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
        if work.data.split.mode == "last" and runs_backwards(work.data.table.index):
            st.warning("The dates are not in order, so the rows held out are not the latest.")
    elif work.data.split.mode == "file":
        elements = tuple(work.data.table.columns)
        main = options_of("samples")
        alike = Options(main.layout, missing_codes=main.missing_codes, time_zone=main.time_zone)
        read = partial(_read_test_rows, elements=elements)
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
