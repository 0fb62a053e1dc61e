"""From a text file's bytes to its text."""

import codecs
import re

from engine.checks.errors import InputError
from engine.tables.report import Report

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese, Shift JIS",
    "euc_jp": "Japanese, EUC",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "old Mac",
    "cp850": "DOS",
}
_FOREIGN_WORD = re.compile(rb"[^\x00-\x1f,;\x80-\xff]{0,30}[\x80-\xff][^\x00-\x1f,;]{0,60}")
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fÀ-ÿŠšŽžŒœ€£¥¢°µ²³·–—…‘’“”„«»§©®™±ªº¿¡½¼¾•\xa0]|[À-ÿ]{4}|[^\W\d][£¥¢¿¡½¼¾©]|[£¥¢³½¼¾][^\W\d]"
    r"|[‘’“”„•–—…™][^\x00-\x7f\xa0À-ÿ]"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def as_utf8(data: bytes, encoding: str | None, report: Report) -> bytes:
    """The text in UTF-8. A file of plain ASCII is not copied."""
    if not encoding and data.isascii() and not data.endswith(b"\x1a") and not _marked(data):
        decode_text(data[:4096], None, report)
        return data
    return decode_text(data, encoding, report).encode()


def decode_text(data: bytes, encoding: str | None = None, report: Report | None = None) -> str:
    """The text, in the given encoding or else in the one that the bytes show."""
    report = report or Report()
    report.encoding = encoding or _marked(data)
    if report.encoding:
        try:
            text = data.decode(report.encoding)
            text.encode()
        except (LookupError, ValueError):
            raise InputError(f"The file cannot be read in the encoding '{report.encoding}'.") from None
    else:
        text = _unmarked(data, report)
    opening = text[:4096]
    if len(_CONTROL.findall(opening)) > 2 + len(opening) / 20:
        raise InputError("This is not a text file, a workbook (xlsx, xls, ods) or a Parquet file.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero in every other byte, gives away."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2], data[1:4096:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 + 2 * others.count(0):
            return encoding
    return None


def _unmarked(data: bytes, report: Report) -> str:
    report.encoding = "utf-8"
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        start = max(0, error.start - 20_000)
    words = b"\n".join(dict.fromkeys(_FOREIGN_WORD.findall(data[start : start + 100_000])))
    if data.startswith(codecs.BOM_UTF8) or _mostly_utf8(words):
        text = _STRAY_BYTE.sub(_as_western, data.decode(errors="surrogateescape"))
        report.assumptions.append("The file is UTF-8 but for a few bytes, which were read as Western European letters.")
        return text
    report.encoding = _code_page(words)
    example = words.split(b"\n")[0].decode(report.encoding, errors="replace").strip()
    report.assumptions.append(
        f"The file doesn't state its encoding. It was read as {report.encoding} ({CODE_PAGES[report.encoding]}), "
        f"which gives '{example}'. If names look wrong, choose another encoding."
    )
    return data.decode(report.encoding, errors="replace")


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _mostly_utf8(words: bytes) -> bool:
    text = words.decode(errors="replace")
    return len(re.findall(r"[\xa0-\u017f\u2010-\u20ac\u3000-\u9fff]", text)) >= max(1, text.count("\ufffd"))


def _code_page(words: bytes) -> str:
    """The likeliest code page. A table has too few words for statistics alone, so the two commonest go by rule."""
    if not _NOT_WESTERN.search(words.decode("cp1252", errors="replace")):
        return "cp1252"
    japanese = [letter for letter in words.decode("cp932", errors="replace") if not letter.isascii()]
    # Kana and the everyday kanji have first bytes below 0x99.
    common = sum(letter.encode("cp932", errors="replace")[0] in range(0x81, 0x99) for letter in japanese)
    if "\ufffd" not in japanese and common > len(japanese) / 2 and not _accented_latin(words):
        return "cp932"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best and best.encoding in CODE_PAGES else "cp1252"


def _accented_latin(words: bytes) -> bool:
    """Whether every high byte stands alone within a Latin word, as accents do in the Mac and DOS code pages."""
    high = len(re.findall(rb"[\x80-\xff]", words))
    return len(re.findall(rb"(?<=[A-Za-z])[\x80-\xff](?=[a-z]|$)", words, flags=re.MULTILINE)) == high
