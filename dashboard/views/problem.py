"""The Problem page: say which decisions are allowed."""

from dataclasses import dataclass

import streamlit as st

from dashboard.forms import FORMS
from dashboard.forms.draft import Draft, IncompleteError, as_columns
from dashboard.session import Work
from dashboard.widgets import pages, state
from dashboard.widgets.upload import forget_files
from dashboard.wording.text import count, escape
from engine import InputError
from engine.problems import Selection, ShortestPath
from engine.tables import links_in_names


@dataclass
class _Page:
    draft: Draft | None = None


def show() -> None:
    draft = _draft(state.current())
    elements = f"{count(len(draft.elements), 'element')} of **{escape(draft.work.data.source)}**"
    pages.header("Problem", f"A decision is a yes or a no for each of the {elements}. Say which decisions are allowed.")

    def switch(kind: str) -> None:
        draft.form = FORMS[kind]
        draft.enter()

    kind = state.bound("problem-kind", draft.form.kind, switch)
    st.pills("What is to be decided?", list(FORMS), format_func=lambda kind: FORMS[kind].title, required=True, **kind)
    st.markdown(draft.form.summary)
    status = st.container(key="problem-status")
    draft.form.draw(draft)
    with status:
        _show_status(draft)
    pages.next_steps(solve="Find the decision", support="Or first say how high costs can go")


def _draft(work: Work) -> Draft:
    """The work's draft, made to follow the samples, and begun again if the problem was set elsewhere."""
    elements, page = work.data.elements, state.kept(_Page)
    draft = page.draft
    if draft is None or draft.problem is not work.inputs.problem or set(elements).isdisjoint(draft.elements):
        forget_files("problem-")
        named = links_in_names(elements)
        kind = work.inputs.problem.kind if work.inputs.problem else ShortestPath.kind if named else Selection.kind
        entries = as_columns(named, "from", "to") | as_columns(named, "agent", "task") if named else {}
        entries |= FORMS[kind].entries(work.inputs.problem) if work.inputs.problem else {}
        draft = page.draft = Draft(work, FORMS[kind], elements, entries)
        draft.enter()
    elif draft.elements != elements:
        draft.elements = elements
        draft.enter()
    return draft


def _show_status(draft: Draft) -> None:
    try:
        if draft.error:
            raise draft.error.with_traceback(None)
        draft.work.study()
    except IncompleteError as error:
        st.info(escape(error), icon=":material/edit:")
    except InputError as error:
        st.error(escape(error), icon=":material/error:")
    else:
        st.success("The problem is ready to solve.", icon=":material/check:")
