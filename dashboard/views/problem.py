"""The Problem page: say which decisions are allowed."""

import streamlit as st

from dashboard import pages, state
from dashboard.forms import FORMS
from dashboard.forms.draft import Draft, IncompleteError, as_columns
from dashboard.session import Session
from dashboard.text import count, escape
from dashboard.widgets.upload import forget_files
from engine import InputError
from engine.problems import Selection, ShortestPath
from engine.tables import links_in_names


def show() -> None:
    draft = _draft(state.current())
    elements = f"{count(len(draft.elements), 'element')} of **{escape(draft.session.source)}**"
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


def _draft(session: Session) -> Draft:
    """The session's draft, made to follow the samples, and begun again if the problem was set elsewhere."""
    assert session.samples is not None
    elements = tuple(session.samples.columns)
    draft: Draft | None = session.memory.get("problem")
    if draft is None or draft.problem is not session.problem or set(elements).isdisjoint(draft.elements):
        forget_files("problem-")
        named = links_in_names(elements)
        kind = session.problem.kind if session.problem else ShortestPath.kind if named else Selection.kind
        entries = as_columns(named, "from", "to") | as_columns(named, "agent", "task") if named else {}
        entries |= FORMS[kind].entries(session.problem) if session.problem else {}
        draft = session.memory["problem"] = Draft(session, FORMS[kind], elements, entries)
        draft.enter()
    elif draft.elements != elements:
        draft.elements = elements
        draft.enter()
    return draft


def _show_status(draft: Draft) -> None:
    try:
        if draft.error:
            raise draft.error.with_traceback(None)
        draft.session.study()
    except IncompleteError as error:
        st.info(escape(error), icon=":material/edit:")
    except InputError as error:
        st.error(escape(error), icon=":material/error:")
    else:
        st.success("The problem is ready to solve.", icon=":material/check:")
