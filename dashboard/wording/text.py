"""Users' text and numbers, made safe and readable for the page."""

import math
import re
import unicodedata

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit turns some runs of characters into links, icons, emoji and arrows after Markdown's own escapes are read.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=\S)(?=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def escape(text: object) -> str:
    """Text that Markdown shows as it is, on one line. Labels, captions and messages are all Markdown."""
    line = _REWRITTEN.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def file_name(stem: object, extension: str) -> str:
    """A name for a download that is safe on every system: letters, digits and hyphens, then the extension."""
    words = re.findall(r"\w+", unicodedata.normalize("NFKC", str(stem)).lower())
    name = "-".join(words)[:60].strip("-") or "tailwise"
    reserved_on_windows = re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name)
    return f"{'tailwise-' if reserved_on_windows else ''}{name}.{extension}"


def number(value: float | None, unit: str = "", digits: int = 4) -> str:
    """A figure to `digits` significant digits, never rounding away whole units. None is a dash."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        text = "∞" if value > 0 else "-∞"
    elif value == 0:
        text = "0"
    elif 1e-4 <= abs(value) < 1e15:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
        text = f"{value:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    else:
        text = f"{value:.{digits}g}"
    return f"{text} {unit}".rstrip()


def percent(share: float | None, digits: int = 3) -> str:
    """A share as a percentage: 0.125 is 12.5%."""
    return "–" if share is None else f"{number(round(100 * share, 4), digits=digits)}%"


def duration(seconds: float) -> str:
    """A running time in the unit that suits it."""
    if seconds < 1:
        return f"{max(1, round(1000 * seconds))} ms"
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s"


def count(how_many: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: '1 row', '1,200 rows'."""
    return f"{how_many:,} {noun if how_many == 1 else plural or noun + 's'}"
