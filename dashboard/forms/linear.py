"""The form for any 0-1 problem: constraints in a table, a model file, or both."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.forms.draft import Draft, Form, IncompleteError
from dashboard.forms.table import download_table, upload_entries
from dashboard.widgets.editor import Rows, edit_rows
from dashboard.widgets.upload import forget_files, take_file
from dashboard.wording.text import count, escape
from engine import InputError
from engine.checks.names import find_names, listing
from engine.problems import Linear, ModelFile
from engine.rows import Row
from engine.tables import read_constraints

_MODEL = "problem-model"
_MOST_EDITED_CELLS = 200_000


def _draw(draft: Draft) -> None:
    editor = st.container()
    table, model = st.columns(2, gap="medium")
    with table:
        header = ["sense", "rhs", "and one for each element"]
        upload_entries(draft, "constraints", header, read_constraints, lambda rows: {"constraints": rows})
    with model:
        _upload_model(draft)
    with editor:
        _edit(draft, _constraints(draft))


def _constraints(draft: Draft) -> list[dict[str, Any]]:
    """In the samples' spelling. An element that has left the samples can't be chosen, so its terms go too."""
    rows = draft.entries.get("constraints", [])
    given = list({name for row in rows for name in row["terms"]})
    found = zip(given, find_names(given, draft.elements), strict=True)
    known = {name: draft.elements[position] for name, position in found if position is not None}
    return [row | {"terms": {known[name]: x for name, x in row["terms"].items() if name in known}} for row in rows]


def _edit(draft: Draft, constraints: Sequence[Mapping[str, Any]]) -> None:
    if len(constraints) * len(draft.elements) > _MOST_EDITED_CELLS:
        st.markdown(f"{count(len(constraints), 'constraint')} are too many to edit here. Change the file instead.")
        return
    st.caption(
        "A row is a constraint: the numbers under the chosen elements must add up to at most (<=), at least (>=) or "
        "exactly (=) the limit. An empty cell counts as 0."
    )
    # Keyed by position, since an element may be called "sense".
    names = {str(position): element for position, element in enumerate(draft.elements)}
    config = {
        "sense": st.column_config.SelectboxColumn("sense", options=["<=", ">=", "="], default="<=", pinned=True),
        "rhs": st.column_config.NumberColumn("limit (rhs)", pinned=True),
    } | {key: st.column_config.NumberColumn(element) for key, element in names.items()}
    rows = [
        {"sense": row["sense"], "rhs": row["rhs"]} | {key: row["terms"].get(element) for key, element in names.items()}
        for row in constraints or [{"terms": {}, "sense": "<=", "rhs": None}]
    ]

    def change(edited: Rows) -> None:
        terms = [{element: row[key] for key, element in names.items() if row[key]} for row in edited]
        pairs = zip(terms, edited, strict=True)
        draft.enter(constraints=[{"terms": each, "sense": row["sense"], "rhs": row["rhs"]} for each, row in pairs])

    edit_rows(draft.key("constraints"), rows, config, change, growing=True)
    download_table("constraints", lambda: pd.DataFrame(rows)[[*names, "sense", "rhs"]].rename(columns=names))


def _upload_model(draft: Draft) -> None:
    about = "Its objective is ignored. Its variables named in the samples must be binary; the others cost nothing."
    file = take_file(_MODEL, "Model file, MPS or LP", about)
    if file:
        try:
            read = ModelFile.from_upload(file.name, file.data)
            _ = read.parsed
        except InputError as error:
            st.error(escape(f"{file.name}: {error}"), icon=":material/error:")
        else:
            draft.enter(model=read, model_name=file.name)
            forget_files(_MODEL)
    if model := draft.entries.get("model"):
        _, variables, rows = model.parsed
        name = escape(draft.entries.get("model_name", "The model"))
        st.markdown(f"**{name}** has {count(len(variables), 'variable')} and {count(len(rows), 'row')}.")
        matched = set(find_names(draft.elements, variables))
        if free := [variable for position, variable in enumerate(variables) if position not in matched]:
            st.info(f"Not in the samples, and so free of cost: {escape(listing(free))}.", icon=":material/info:")
        st.caption("The costs come from the samples, so the model's own objective is ignored.")
        st.button("Remove the model", type="tertiary", on_click=draft.enter, kwargs={"model": None})


def _build(draft: Draft) -> Linear:
    rows = []
    for number, row in enumerate(_constraints(draft), 1):
        if row["terms"] and (row["rhs"] is None or row["sense"] is None):
            raise IncompleteError(f"Give constraint {number} a sense and a limit.")
        if row["rhs"] is not None:
            rows.append(Row(row["terms"], row["sense"] or "<=", row["rhs"]))
    if not rows and not draft.entries.get("model") and not draft.entries.get("unconstrained"):
        raise IncompleteError("Enter a constraint, or upload a table of constraints or a model.")
    return Linear(rows, draft.entries.get("model"))


def _entries(problem: Linear) -> dict[str, Any]:
    rows = [{"terms": dict(row.terms), "sense": row.sense, "rhs": row.rhs} for row in problem.constraints]
    return {"constraints": rows, "model": problem.model, "unconstrained": not rows and not problem.model}


FORM = Form(
    Linear.kind,
    "Own constraints",
    "**General 0-1 problem.** Any linear rules on what is chosen, from a table, an MPS or LP model, or both.",
    _draw,
    _build,
    _entries,
)
