"""Writing tables that a spreadsheet opens as text and numbers, never as formulas."""

import re

import pandas as pd

_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")
_NUMERAL = re.compile(r"'*[\d.,]+$")


def as_text(value: object, *, header: bool = False) -> object:
    """A name behind an apostrophe if it would pass for a formula or, in the header, for a number."""
    if isinstance(value, str) and (_FORMULA.match(value) or (header and _NUMERAL.match(value))):
        return "'" + value
    return value


def from_text(cell: str) -> str:
    """The name that `as_text` was given."""
    return cell[1:] if cell.startswith("'") and (_FORMULA.match(cell) or _NUMERAL.match(cell)) else cell


def to_csv(frame: pd.DataFrame) -> bytes:
    """The frame without its index, in UTF-8 with the byte-order mark that Excel needs."""
    safe = frame.copy()
    for position, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(as_text).to_numpy())
    header = [str(as_text(str(name), header=True)) for name in frame.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\r\n").encode("utf-8-sig")
