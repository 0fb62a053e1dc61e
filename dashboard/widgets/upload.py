"""Uploading a file that stays when the page is left, and reading a table from it once per change."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.widgets import state
from dashboard.widgets.reading import Reading, show_reading
from dashboard.wording.text import escape
from engine.checks import limits
from engine.tables import Options, Report, oldest_first, parse_samples

_TABLES = "CSV, TSV or text in any usual dialect; xlsx, xls or ods; Parquet; any of them as zip or gz."


@dataclass
class File:
    name: str
    data: bytes = field(repr=False)
    reading: Reading | None = None
    before: "File | None" = None
    """The last file that could be read, for as long as this one can't."""


@dataclass(frozen=True)
class Upload:
    name: str
    value: Any
    fresh: bool
    """True only on the run in which the file was read, or read again: the moment to take the value over."""


def files() -> dict[str, File]:
    """The last file given to each uploader."""
    return state.cached("files", None, dict[str, File])


def take_file(key: str, label: str, help: str | None = None) -> File | None:
    """An uploader, and the last file given to it. The tab holds that, since the widget forgets it with the page."""
    # A new key empties the uploader, so that it is always ready for the next file.
    uploads = st.session_state.setdefault("uploads", {})
    widget = f"upload-{key}-{uploads.get(key, 0)}"

    def take() -> None:
        if given := st.session_state[widget]:
            last = files().get(key)
            files()[key] = file = File(given.name, given.getvalue())
            file.before = last and (last.before or last)
            if last and last.name == file.name and last.reading:  # corrected and sent again
                file.reading = Reading(last.reading.options, rows_typed=last.reading.rows_typed)
            uploads[key] = uploads.get(key, 0) + 1

    st.file_uploader(label, key=widget, help=help, on_change=take, max_upload_size=limits.FILE_BYTES // 10**6)
    return files().get(key)


def forget_files(prefix: str) -> None:
    """Drop the files of the uploaders whose keys begin so."""
    for key in [key for key in files() if key.startswith(prefix)]:
        del files()[key]


def upload_table(
    key: str,
    label: str,
    read: Callable[[bytes, Options], tuple[Any, Report]],
    *,
    help: str | None = None,
    depends: object = None,
    once: bool = False,
    samples: Options | None = None,
) -> Upload | None:
    """An uploader, with any refusal, what was done and its overrides. None while there is no table that reads.

    The file is read again when an override or `depends` changes. With `once`, `depends` counts only until the file
    has been read, which spares the edits made since. For a table of costs, `samples` gives the options to begin with,
    and brings the choice of layout.
    """
    file = take_file(key, label, f"{help} {_TABLES}" if help else _TABLES)
    if file is None:
        return None
    reading = file.reading = file.reading or Reading(samples or Options())
    if reading.is_due(depends, once):
        with st.spinner(f"Reading {escape(file.name)}"):
            reading.read(read, file.data, depends)
    with st.container(border=True, key=f"file-{key}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/description: **{escape(file.name)}**", width="stretch")
            if reading.error:
                st.button("Dismiss", key=f"dismiss-{key}", type="tertiary", on_click=_dismiss, args=(key,))
        show_reading(key, reading, layouts=samples is not None)
    if reading.error:
        return None
    file.before = None
    # Cleared last, since a click may cut this run short at any widget above.
    fresh, reading.fresh = reading.fresh, False
    return Upload(file.name, reading.value, fresh)


def read_samples_file(data: bytes, options: Options) -> tuple[pd.DataFrame, Report]:
    """The pages take the last rows for the newest, so dated ones are sorted."""
    frame, report = parse_samples(data, options)
    return oldest_first(frame, report, options.day_first), report


def options_of(key: str) -> Options:
    """The options with which this uploader's file is read."""
    file = files().get(key)
    return file.reading.options if file and file.reading else Options()


def is_refused(key: str) -> bool:
    """Whether this uploader shows a file that it could not read."""
    file = files().get(key)
    return bool(file and file.reading and file.reading.error)


def _dismiss(key: str) -> None:
    refused = files().pop(key)
    if refused.before and refused.before.reading and not refused.before.reading.error:
        files()[key] = refused.before
