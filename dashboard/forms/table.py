"""A form's table with a row for each element: typed in, uploaded, or downloaded to be filled in elsewhere."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.forms.draft import Draft
from dashboard.widgets.editor import Rows, edit_rows
from dashboard.widgets.upload import upload_table
from engine.tables import Report, to_csv

Reader = Callable[..., tuple[Any, Report]]


def element_table(
    draft: Draft, noun: str, columns: Mapping[str, type], read: Reader, entries: Callable[[Any], Mapping[str, Any]]
) -> None:
    """`columns` are the draft's entries and their types. `entries` turns what `read` gives into those."""
    editor, uploader = st.columns(2, gap="medium")
    with uploader:
        upload_entries(draft, noun, ["element", *columns], read, entries)
    cells = {name: draft.entries.get(name, {}) for name in columns}
    rows = [{"element": element} | {name: cells[name].get(element) for name in columns} for element in draft.elements]
    config = {"element": st.column_config.TextColumn(disabled=True)} | {
        name: st.column_config.NumberColumn() if kind is float else st.column_config.TextColumn()
        for name, kind in columns.items()
    }

    def change(edited: Rows) -> None:
        draft.enter(**{name: cells[name] | {row["element"]: row[name] for row in edited} for name in columns})

    with editor:
        st.caption(f"Type or paste the {noun} here, or upload them.")
        edit_rows(draft.key(noun), rows, config, change)
        download_table(noun, lambda: pd.DataFrame(rows))


def upload_entries(
    draft: Draft, noun: str, header: Sequence[str], read: Reader, entries: Callable[[Any], Mapping[str, Any]]
) -> None:
    upload = upload_table(
        f"problem-{noun}",
        f"{noun.capitalize()} file, with the columns {', '.join(header)}",
        partial(read, elements=draft.elements),
        help="Other usual names for the columns will do, in any order.",
        depends=draft.elements,
        once=True,
    )
    if upload and upload.fresh:
        draft.fill(entries(upload.value))


def download_table(noun: str, table: Callable[[], pd.DataFrame]) -> None:
    st.download_button(
        f"Download the {noun}",
        lambda: to_csv(table()),
        f"{noun}.csv",
        "text/csv",
        help="As they stand here. Use the file as a template: change it in a spreadsheet and upload it.",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
