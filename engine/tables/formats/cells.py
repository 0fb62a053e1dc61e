"""What each cell holds: a number (under either decimal mark), a date, a sign for "no value", or other text."""

import datetime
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
_BLANKS = " \t\r\n\0\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_POINT, _COMMA, _OTHER, _LONGEST = 3, 4, 5, 40
"""What a byte other than a digit adds to its cell's sum. No two add up to one, and no plain cell's sum overflows."""
_WORTH = bytes(
    0 if chr(byte) in "0123456789" else {".": _POINT, ",": _COMMA}.get(chr(byte), _OTHER) for byte in range(256)
)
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


def as_duration(span: datetime.timedelta) -> str:
    """A length of time as a cell like 26:05:30."""
    minutes, seconds = divmod(round(abs(span.total_seconds()), 6), 60)
    return "-" * (span.days < 0) + f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".rstrip("0").rstrip(".")


def trimmed(text: Strings) -> Strings:
    return pc.utf8_trim(text, _BLANKS)


def classify(text: Strings) -> tuple[NDArray[np.uint8], Floats, Floats, Mask]:
    """Each cell's kind, its values with a decimal point and a decimal comma (or NaN), and if it is no plain number."""
    plain, point, comma = _plain_numbers(text)
    kinds = np.full(len(text), NUMBER, np.uint8)
    if len(rest := np.flatnonzero(~plain)):
        coded = trimmed(text.take(rest)).dictionary_encode()
        codes = np.asarray(coded.indices)
        kinds[rest], point[rest], comma[rest] = (found[codes] for found in classify_by_pattern(coded.dictionary))
    return kinds, point, comma, ~plain


def _plain_numbers(text: Strings) -> tuple[Mask, Floats, Floats]:
    """The cells like -12.5 or 3,25, and their two values. Counting bytes finds them ten times as fast as a pattern."""
    offsets = np.frombuffer(text.buffers()[1], np.int32, len(text) + 1, 4 * text.offset)
    raw = bytes(memoryview(text.buffers()[2] or b"")[offsets[0] : offsets[-1]]) + b"0"
    offsets = offsets - offsets[0]
    letters, starts, lengths = np.frombuffer(raw, np.uint8), offsets[:-1].astype(np.intp), np.diff(offsets)
    signed = letters[starts] == ord("-")
    marks = np.add.reduceat(np.frombuffer(raw.translate(_WORTH), np.uint8), starts, dtype=np.uint8)
    marks -= np.uint8(_OTHER) * signed
    lengths -= signed
    plain = (marks <= _COMMA) & (lengths > (marks > 0)) & (lengths <= _LONGEST)
    buffers = [np.packbits(plain, bitorder="little"), offsets, raw.replace(b",", b".")]
    digits = pa.Array.from_buffers(pa.string(), len(text), list(map(pa.py_buffer, buffers)))
    values = np.frombuffer(digits.cast(pa.float64()).buffers()[1], np.float64, len(text))
    # Under the other decimal mark, 1.234 is a thousand times as much, and 12.5 is no number.
    grouped = (letters.take(offsets[1:] - 4, mode="clip") < ord("0")) & (lengths > 4) & (lengths < 8)
    other = np.where(marks == 0, values, np.nan)
    at = np.flatnonzero(grouped & plain)
    at = at[letters[starts[at] + signed[at]] != ord("0")]
    other[at] = np.rint(1000 * values[at])
    if b"," not in raw:
        return plain, values.copy(), other
    return plain, np.where(marks == _COMMA, other, values), np.where(marks == _COMMA, values, other)


def classify_by_pattern(text: Strings) -> tuple[NDArray[np.uint8], Floats, Floats]:
    """The kinds and values of trimmed cells of any form."""
    point, comma = _parse(text, ".", ","), _parse(text, ",", ".")
    kinds = np.where(np.asarray(pc.binary_length(text)) > 0, NUMBER, EMPTY).astype(np.uint8)
    rest = np.flatnonzero((kinds == NUMBER) & np.isnan(point) & np.isnan(comma))
    if len(rest):
        kinds[rest], point[rest], comma[rest] = _classify_dressed(text.take(rest))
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
