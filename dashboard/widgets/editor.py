"""A table editor whose edits outlive the page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.widgets import state

Rows = list[dict[str, Any]]


@dataclass
class _Editor:
    """Streamlit holds the edits apart from the table that it was given, so that must stay until it forgets them."""

    given: Rows
    edited: Rows
    serial: int = field(default_factory=count().__next__)


def edit_rows(
    name: str, rows: Rows, columns: Mapping[str, Any], on_change: Callable[[Rows], None], *, growing: bool = False
) -> None:
    """Edit `rows`, in which None is an empty cell. `columns` has a `st.column_config` for each of their keys.

    `on_change` gets all rows after each edit. The editor starts again when it is given other rows than those.
    """
    editors = state.cached("editors", None, dict[str, _Editor])
    editor = editors.get(name)
    if editor is None or editor.edited != rows or f"{name}-{editor.serial}" not in st.session_state:
        editor = editors[name] = _Editor(rows, rows)
    key = f"{name}-{editor.serial}"

    def apply() -> None:
        edits, given = st.session_state[key], enumerate(editor.given)
        kept = [row | edits["edited_rows"].get(at, {}) for at, row in given if at not in edits["deleted_rows"]]
        editor.edited = [dict.fromkeys(columns) | row for row in (*kept, *edits["added_rows"])]
        on_change(editor.edited)

    types = {name: float if config["type_config"]["type"] == "number" else "string" for name, config in columns.items()}
    st.data_editor(
        pd.DataFrame(editor.given, columns=list(columns)).astype(types),
        key=key,
        on_change=apply,
        column_config=columns,
        hide_index=True,
        num_rows="dynamic" if growing else "fixed",
        height="auto" if len(rows) < 8 else 300,
        placeholder="",
    )
