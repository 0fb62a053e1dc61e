"""Picking a generated example, and downloading it as a template for one's own files."""

import functools
import json

import streamlit as st

from dashboard import state
from dashboard.text import escape, file_name
from engine.analysis.examples import EXAMPLES, Example
from engine.tables.write import to_csv


@functools.cache
def _title(key: str) -> str:
    return EXAMPLES[key]().title


def pick_example() -> None:
    session = state.current()

    def pick(key: str | None) -> None:
        if key and session.example:
            session.load_example(key)
        elif key:
            session.memory["example-to-confirm"] = key

    st.pills(
        "Generated examples",
        list(EXAMPLES),
        format_func=lambda key: escape(_title(key)),
        label_visibility="collapsed",
        **state.bound("example", session.example, pick),
    )
    if key := session.memory.pop("example-to-confirm", None):
        _confirm(key)


@st.dialog("Leave your own data?")
def _confirm(key: str) -> None:
    session = state.current()
    st.markdown(
        f"The example replaces **{escape(session.source)}**, with its problem, settings and results. "
        "Pinned runs stay. To keep the rest, download the workspace on the Share page first."
    )
    with st.container(horizontal=True):
        if st.button("Open the example", type="primary"):
            session.load_example(key)
            st.rerun()
        if st.button("Keep my data"):
            st.rerun()


def template_downloads(example: Example) -> None:
    study = example.study
    with st.popover("Download as a template", type="tertiary", icon=":material/download:"):
        st.caption("Put your own names and numbers in these files, and upload them on the Samples and Problem pages.")
        files = {"Samples (CSV)": ("samples", "csv", lambda: to_csv(study.samples))}
        files["The whole study (JSON)"] = ("study", "json", lambda: json.dumps(study.to_dict(), indent=1).encode())
        for label, (stem, extension, make) in files.items():
            name = file_name(f"{example.title} {stem}", extension)
            st.download_button(label, make, name, on_click="ignore", width="stretch")
