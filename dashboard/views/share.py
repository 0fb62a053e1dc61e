"""Keep and share: the report, the workspace and the study as files, and opening saved ones."""

from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from dashboard.charts.theme import method_title
from dashboard.jobs.solves import Request
from dashboard.reports.document import report
from dashboard.session import Work
from dashboard.session.workspace import Workspace, capture, read_file, restore, study_file, workspace_file
from dashboard.widgets import job, pages, solving, state
from dashboard.wording.text import count, escape, file_name
from engine import InputError
from engine.methods import METHODS


def show() -> None:
    pages.header("Keep and share", "Your work lives in this browser tab only. Save it here, or open what you saved.")
    work = state.current()
    _open(work)
    st.header("Save", anchor=False)
    state.require_study()
    workspace = capture(work)
    stem = PurePath(work.data.source).stem
    for_people, for_later, for_scripts = st.columns(3, border=True)
    with for_people:
        st.subheader("Report", anchor=False)
        st.markdown("The decision, settings, verdict and charts in one page. It opens in any browser, offline.")
        _report(work, stem)
    with for_later:
        st.subheader("Workspace", anchor=False)
        st.markdown("The study, test rows, results and pinned runs, to open here later with the same figures.")
        name = file_name(f"{stem} workspace", "json")
        _download("Download the workspace", lambda: workspace_file(workspace), name, workspace)
        st.caption(f"{_contents(workspace)}. Sweeps and validations are not saved.")
    with for_scripts:
        st.subheader("Study", anchor=False)
        st.markdown("The samples, problem and settings alone, for the command line and Python.")
        name = file_name(f"{stem} study", "json")
        _download("Download the study", lambda: study_file(workspace.study), name, workspace)
        st.caption(f"Run it with `tailwise solve {name}`")
    pages.next_steps(solve="See the decision", whatif="Compare pinned runs")


def _report(work: Work, stem: str) -> None:
    fresh = work.fresh_results()
    methods = [method for method in METHODS if method in fresh]
    if not methods:
        busy = job.is_running(solving.SOLVE)
        if st.button("Solve first", icon=":material/play_arrow:", disabled=busy) and solving.start_solve(
            [Request("exact")]
        ):
            st.rerun()
        st.caption("The present inputs have no result to report yet.")
        solving.watch(solving.SOLVE)
        return
    button = st.container()
    method = st.selectbox("On the decision of", methods, format_func=method_title) if len(methods) > 1 else methods[0]
    button.download_button(
        "Download the report",
        lambda: report(work, fresh[method]),
        file_name(f"{stem} report", "html"),
        "text/html",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )
    if work.fresh(work.validation) is None:
        pages.link("validate", "Validate to add a verdict")


def _download(label: str, make: Callable[[], bytes], name: str, workspace: Workspace) -> None:
    """A file is made when its button is clicked. That can show no message, so one that may be refused is made first."""
    data: bytes | Callable[[], bytes] = make
    if workspace.may_be_too_large():
        if not st.button("Prepare the file", key=f"prepare-{label}", help="It is large, so this takes a while."):
            return
        try:
            data = make()
        except InputError as error:
            st.error(escape(error), icon=":material/error:")
            return
    st.download_button(label, data, name, "application/json", on_click="ignore", icon=":material/download:")


def _open(work: Work) -> None:
    """A file is read when it arrives, and replaces nothing until the user says so."""
    st.header("Open", anchor=False)
    # Opening raises the generation, which empties the uploader.
    file = st.file_uploader("A workspace or a study that was saved as JSON", key=f"open-{work.generation}")
    if file is None:
        if opened := st.session_state.pop("opened", None):
            st.success(escape(opened), icon=":material/check:")
        return

    def read() -> Workspace | str:
        try:
            return read_file(file.getvalue(), file.name)
        except InputError as error:
            return str(error)

    saved = state.cached("to-open", file.file_id, read)
    if isinstance(saved, str):
        st.error(f"**{escape(file.name)} can't be opened.** {escape(saved)}", icon=":material/error:")
        return

    def adopt() -> None:
        restore(work, saved)
        st.session_state["opened"] = f"Opened {file.name}: {_contents(saved)}."

    replaced = "study" if saved.pins is None else "study and pinned runs"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Open it", type="primary", on_click=adopt, icon=":material/folder_open:")
        st.markdown(f"{_contents(saved)}. It takes the place of your present {replaced}.")


def _contents(workspace: Workspace) -> str:
    rows, elements = workspace.study.costs.shape
    tests = 0 if workspace.test_rows is None else len(workspace.test_rows)
    extras = {"test row": tests, "result": len(workspace.runs), "pinned run": len(workspace.pins or ())}
    parts = [count(how_many, noun) for noun, how_many in extras.items() if how_many]
    return ", ".join([f"{count(rows, 'row')} of {count(elements, 'element')}", *parts])
