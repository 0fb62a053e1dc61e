"""A table editor whose edits outlive the page."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.widgets import state

Rows = list[dict[str, Any]]


def edit_rows(
    key: str, rows: Rows, columns: Mapping[str, Any], on_change: Callable[[Rows], None], *, growing: bool = False
) -> None:
    """Edit `rows`, in which None is an empty cell. `columns` has a `st.column_config` for each of their keys.

    `on_change` gets all rows after each edit. To show rows that came from elsewhere, change the `key`.
    """
    given = state.cached("editors", None, dict[str, Rows])
    # Streamlit holds the edits apart from the table that it was given, so that table must stay until it forgets them.
    if key not in st.session_state or key not in given:
        given[key] = rows
    first = given[key]

    def apply() -> None:
        edits = st.session_state[key]
        kept = [
            row | edits["edited_rows"].get(at, {}) for at, row in enumerate(first) if at not in edits["deleted_rows"]
        ]
        on_change([dict.fromkeys(columns) | row for row in (*kept, *edits["added_rows"])])

    types = {name: float if config["type_config"]["type"] == "number" else "string" for name, config in columns.items()}
    st.data_editor(
        pd.DataFrame(first, columns=list(columns)).astype(types),
        key=key,
        on_change=apply,
        column_config=columns,
        hide_index=True,
        num_rows="dynamic" if growing else "fixed",
        height="auto" if len(rows) < 8 else 300,
        placeholder="",
    )
