"""The form for any 0-1 problem: constraints in a table, a model file, or both."""

import streamlit as st

from dashboard.forms.draft import Draft, Form
from dashboard.forms.entries import CONSTRAINTS, IncompleteError
from dashboard.forms.tables import ConstraintTable, constraints_of
from dashboard.widgets.upload import forget_files, take_file
from dashboard.wording.text import count, escape
from engine import InputError
from engine.checks.names import find_names, listing
from engine.problems import Linear, ModelFile

_MODEL = "form-model"
_TABLE = ConstraintTable(
    "A row is a constraint: the numbers under the chosen elements must add up to at most (<=), at least (>=) or "
    "exactly (=) the limit. An empty cell counts as 0."
)


def _draw(draft: Draft) -> None:
    _TABLE.edit(draft)
    table, model = st.columns(2, gap="medium")
    with table:
        _TABLE.upload(draft)
    with model:
        _upload_model(draft)
        if draft.entries.get("model"):
            _describe_model(draft)


def _upload_model(draft: Draft) -> None:
    about = "Its objective is ignored. Its variables named in the samples must be binary; the others cost nothing."
    if file := take_file(_MODEL, "Model file: MPS or LP, plain or as .gz", about):
        try:
            model = ModelFile.from_upload(file.name, file.data)
            _ = model.parsed
        except InputError as error:
            st.error(escape(f"{file.name}: {error}"), icon=":material/error:")
        else:
            draft.enter(model=model.to_dict(), model_name=file.name)
            forget_files(_MODEL)


def _describe_model(draft: Draft) -> None:
    problem, name = draft.work.inputs.problem, escape(draft.entries.get("model_name") or "The model")
    if isinstance(problem, Linear) and (model := problem.model):
        _, variables, rows = model.parsed
        st.markdown(f"**{name}** has {count(len(variables), 'variable')} and {count(len(rows), 'row')}.")
        respelled = model.respelled(draft.elements)
        matched = set(find_names(draft.elements, [respelled.get(variable, variable) for variable in variables]))
        if free := [variable for position, variable in enumerate(variables) if position not in matched]:
            st.info(f"Not in the samples, and so free of cost: {escape(listing(free))}.", icon=":material/info:")
    st.button("Remove the model", type="tertiary", on_click=draft.enter, kwargs={"model": None})


def _build(draft: Draft) -> Linear:
    rows, text = constraints_of(draft), draft.entries.get("model")
    if not (rows or text or draft.work.inputs.rules or draft.entries.get("unconstrained")):
        raise IncompleteError("Enter a constraint or add a rule, or upload a table of constraints or a model.")
    problem = Linear(rows, text)
    _ = problem.model and problem.model.parsed
    return problem


FORM = Form(
    Linear.kind,
    "Own constraints",
    "Any linear constraints on what is chosen: from a table, an MPS or LP model, or the rules below.",
    {"constraints": CONSTRAINTS, "model": {"format": str, "text": str}, "model_name": str, "unconstrained": bool},
    _draw,
    _build,
    lambda problem: problem.to_dict() | {"unconstrained": not problem.constraints and not problem.model},
)
