"""What each cell holds: a number (under either decimal mark), a date, a sign for "no value", or other text."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]
Strings = Any  # a pyarrow array of strings; pyarrow has no types

EMPTY, MISSING, NUMBER, ALMOST, DATE, TEXT = range(6)
"""ALMOST is a near miss of a number, such as `5.5o`, `12 kg` or `inf`."""

# Japanese code pages have the yen sign where others have the backslash.
CURRENCY = (
    r"(?:(?:US|CA?|AU?|NZ|HK|R)?\p{Sc}|\\|EUR|USD|GBP|CHF|DKK|SEK|NOK|JPY|CNY|CAD|AUD|PLN|CZK|INR|kr\.?|zł|Kč|円|元"
    r"|AED|BRL|HKD|HUF|IDR|ILS|ISK|KRW|MXN|MYR|NZD|RMB|RON|RUB|SGD|THB|TWD|UAH|ZAR)"
)
DASHES = r"^:?[-–—−]+:?$"
SUBTOTAL = r"(?i)^\S+( \S+)? (total|ergebnis|summe)$"
"""How a spreadsheet labels the subtotal of a day, a year or a group."""
_MISSING = (
    DASHES + r"|(?i)^(\.+|…|:|\?+|n\.?/?[av]\.?|-?nan|null|none|nil|missing|<na>|k\.a\.|#[a-z/0]{2,7}[!?]|#n/?[av])$"
)
_MONTH = r"(jan|feb|fév|m[aä]r|a[pv]r|ma[yij]|ju[nl]|jui|aug|aoû|sep|o[ck]t|nov|d[eé][cz])[a-zéûä]{0,6}\.?"
_DATE = (
    r"(?i)^([a-z]{2,9}\.?,? )?(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?\d\d(\d\d)?|\d{8}T|\d\d?:\d\d)"
    r"([ T,:_-].*|\d{4,6}Z?)?$"
    r"|^(\d{4}[-/]\d\d|\d\d?/\d{4}|\d{4}[ -]?[MQWH]\d\d?|[QH]\d[ /-]?\d{4}|\d+[年月].*|\d\d? ?[ap]m)$"
    rf"|^([a-z]{{2,9}},? )?(\d{{1,4}}\.?[ -]?{_MONTH}([ ,-]+\d.*)?|{_MONTH}[ -]\d.*)$"
)
_ALMOST = r"(?i)^[-+]?(\d[\d.,]*\s*[^\d\s]{1,8}|[\d.,]*\d[\d., ]*(e[-+]?\d+)?|\D{1,4}\d+[.,]\d+|inf(inity)?|∞)$"
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋", "0123456789.,+")
_UNDRESSING = [
    (r"[\x{a0}\x{202f}\x{2009}\x{2007}\x{3000}]", " "),
    (r"[−–‐‑－]", "-"),
    (rf"^([-+(]?) *{CURRENCY} *", r"\1"),
    (rf" *{CURRENCY}([)-]?)$", r"\1"),
    (r"^([\d.' ]+),-$", r"\1,0"),
    (r"^\( *([\d.,'’ ]*\d) *\)$|^([\d.,'’ ]*\d)-$|^- +([\d.,'’ ]*\d)$", r"-\1\2\3"),
]
_SPACED_THOUSANDS = r"^[-+]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d+)?$"


def matches(text: Strings, pattern: str) -> Mask:
    # Arrow compiles the pattern at every call, which for a small table costs more than the matching.
    return np.asarray(pc.match_substring_regex(text, pattern)) if len(text) else np.zeros(0, bool)


def classify(text: Strings) -> tuple[NDArray[np.uint8], Floats, Floats]:
    """Each cell's kind, its value with a decimal point and its value with a decimal comma (NaN if it has none)."""
    point, comma = _parse(text, ".", ","), _parse(text, ",", ".")
    kinds = np.where(np.asarray(pc.binary_length(text)) > 0, NUMBER, EMPTY).astype(np.uint8)
    rest = np.flatnonzero((kinds == NUMBER) & np.isnan(point) & np.isnan(comma))
    if len(rest):
        coded = text.take(rest).dictionary_encode()
        codes = np.asarray(coded.indices)
        kinds[rest], point[rest], comma[rest] = (found[codes] for found in _classify_dressed(coded.dictionary))
    return kinds, point, comma


def _classify_dressed(text: Strings) -> tuple[NDArray[Any], Floats, Floats]:
    bare = _undress(text)
    point, comma = _parse(bare, ".", ","), _parse(bare, ",", ".")
    tests = {
        NUMBER: ~np.isnan(point) | ~np.isnan(comma),
        MISSING: matches(text, _MISSING),
        TEXT: matches(text, SUBTOTAL),
        DATE: matches(text, _DATE),
        ALMOST: matches(bare, _ALMOST),
    }
    return np.select(list(tests.values()), list(tests), TEXT), point, comma


def _undress(text: Strings) -> Strings:
    """Without currency signs and spaced thousands, and with an ASCII minus in front."""
    if matches(text, "[０-９]").any():
        # Not NFKC, which would turn the footnote mark of 5² into a digit.
        text = pa.array([cell.translate(_FULL_WIDTH) for cell in text.to_pylist()])
    for pattern, replacement in _UNDRESSING:
        text = pc.replace_substring_regex(text, pattern, replacement)
    return pc.if_else(matches(text, _SPACED_THOUSANDS), pc.replace_substring_regex(text, "[ '’]", ""), text)


def _parse(text: Strings, decimal: str, thousands: str) -> Floats:
    # Groups of three, or India's groups of two before the last three.
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}]\d{{3}})+|[1-9]\d?([{thousands}]\d\d)+[{thousands}]\d{{3}})"
    valid = matches(
        text, rf"^[-+]?({whole}([{decimal}]\d*)?|(\d*[{decimal}]\d+|\d+[{decimal}]?)([eE][-+]?\d{{1,4}})?)$"
    )
    digits = pc.replace_substring(pc.replace_substring(text.filter(valid), thousands, ""), decimal, ".")
    values = np.full(len(text), np.nan)
    values[valid] = np.asarray(pc.utf8_ltrim(digits, "+").cast(pa.float64()))
    values[np.isinf(values)] = np.nan
    return values
