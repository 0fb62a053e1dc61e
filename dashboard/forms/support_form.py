"""Editing and uploading a support's numbers. Numbers that don't make a valid support stay on the page, unused."""

from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.forms.support_tables import TABLES, Fields, Rows, Table, changed
from dashboard.forms.table import download_table
from dashboard.session import Work
from dashboard.widgets import state
from dashboard.widgets.editor import edit_rows
from dashboard.widgets.upload import forget_files, upload_table
from dashboard.wording.text import escape
from engine import InputError, Study
from engine.supports import Support

_MOST_EDITED_CELLS = 50_000
_EDITORS = count()


@dataclass
class Draft:
    """The numbers on the page. They began from, or last became, `support`."""

    support: Support
    numbers: Fields
    edited: dict[str, Rows] = field(default_factory=dict)
    uploaded: dict[str, Fields] = field(default_factory=dict)
    error: str | None = None
    editor: int = field(default_factory=lambda: next(_EDITORS))


@dataclass
class _Page:
    draft: Draft | None = None


class SupportForm:
    """`study` has the work's samples, and its support too unless `fits` is false."""

    def __init__(self, work: Work, study: Study, *, fits: bool) -> None:
        self.work, self.study, self.tables = work, study, TABLES[work.inputs.support.kind]

        def begin() -> Draft:
            forget_files("support-")
            numbers = study.region.explicit(study.elements) if fits else work.inputs.support
            return Draft(work.inputs.support, numbers.to_dict())

        page = state.kept(_Page, work.data.version)
        if page.draft is None or page.draft.support != work.inputs.support:
            page.draft = begin()
        self.draft = page.draft

    def edit(self) -> None:
        self._show_error()
        for table in self.tables:
            st.caption(f"**{table.noun.capitalize()}.** {table.advice}")
            if table.wide and len(self.study.elements) * self._rows_of(table) > _MOST_EDITED_CELLS:
                st.markdown("This table is too large to edit here. Download it, change it, and upload it.")
            else:
                key = f"support-{table.noun}-{self.draft.editor}"
                growing = "element" not in table.columns
                edit_rows(key, self._rows(table), self._columns(table), partial(self._enter, table), growing=growing)
            download_table(table.noun, partial(self._as_file, table))

    def upload(self) -> None:
        self._show_error()
        for table in self.tables:
            columns = ", ".join(table.columns) + (" and one for each element" if table.wide else "")
            upload = upload_table(
                f"support-{table.noun}",
                f"{table.noun.capitalize()} file, with the columns {columns}",
                partial(table.read, elements=self.study.elements),
                help="The Edit tab downloads the present numbers as a template.",
            )
            if upload and upload.fresh:
                draft = self.draft
                draft.numbers |= upload.value
                draft.uploaded[table.noun] = upload.value
                draft.edited.pop(table.noun, None)
                draft.editor = next(_EDITORS)
                self._apply()
                st.rerun()

    def _enter(self, table: Table, rows: Rows) -> None:
        self.draft.edited[table.noun] = rows
        self._apply()

    def _apply(self) -> None:
        draft, elements = self.draft, self.study.elements
        try:
            fields: Fields = {}
            for table in self.tables:
                fields |= draft.uploaded.get(table.noun, {})
                if table.noun in draft.edited:
                    fields |= table.to_fields(draft.edited[table.noun], elements)
            if "shape" in fields:
                fields.setdefault("center", draft.numbers.get("center"))
            support = changed(draft.support, fields)
            self.study.replace(support=support)
        except InputError as error:
            draft.error = str(error)
        else:
            self.work.change(support=support)
            draft.support = support
            draft.error = None

    def _show_error(self) -> None:
        # Always a container, so that the editors below keep their place, and their focus, as errors come and go.
        with st.container():
            if self.draft.error:
                st.error(f"**These numbers are not in use.** {escape(self.draft.error)}", icon=":material/error:")

    def _rows(self, table: Table) -> Rows:
        if table.noun in self.draft.edited:
            return self.draft.edited[table.noun]
        return table.to_rows(self.draft.numbers, self.study.elements)

    def _rows_of(self, table: Table) -> int:
        return len(self.draft.numbers.get(table.noun, ()))

    def _names(self, table: Table) -> dict[str, str]:
        return {str(position): name for position, name in enumerate(self.study.elements) if table.wide}

    def _columns(self, table: Table) -> dict[str, Any]:
        config = st.column_config
        special = {
            "element": config.TextColumn(disabled=True, pinned=table.wide),
            "sense": config.SelectboxColumn(options=["<=", ">=", "="], default="<=", pinned=True),
            "rhs": config.NumberColumn("limit (rhs)", pinned=True),
        }
        own = {name: special.get(name, config.NumberColumn()) for name in table.columns}
        return own | {key: config.NumberColumn(name) for key, name in self._names(table).items()}

    def _as_file(self, table: Table) -> pd.DataFrame:
        """The table as its reader expects it, with a constraint's sense and limit after its terms."""
        names = self._names(table)
        order = [*table.columns, *names] if "element" in table.columns else [*names, *table.columns]
        return pd.DataFrame(self._rows(table), columns=order).rename(columns=names)
