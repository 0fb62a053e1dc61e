"""The words by which headers, units, totals and remarks are recognised."""

import re
import unicodedata

from engine.tables.formats.cells import CURRENCY, DASHES, SUBTOTAL

DATES = {
    "date",
    "dates",
    "datum",
    "dato",
    "fecha",
    "datetime",
    "timestamp",
    "zeitstempel",
    "日付",
    "日時",
    "年月日",
    "日期",
}
IDS = {
    *("id", "index", "idx", "nr", "number", "nummer", "numero", "#", "№", "unnamed", "row", "rownum", "zeile", "番号"),
    *("sample", "samples", "scenario", "scenarios", "szenario", "observation", "obs", "draw", "trial", "replication"),
    *("iteration", "realization", "realisation", "beobachtung", "stichprobe", "year", "jahr", "annee", "年"),
}
"""Names under which whole numbers identify a row."""
COUNTS = {
    *("day", "week", "month", "quarter", "hour", "minute", "time", "period", "weekday", "step", "run", "case", "no"),
    *("num", "tag", "woche", "kw", "monat", "stunde", "zeit", "jour", "semaine", "mois", "heure", "月", "日", "時"),
}
"""Names that a cost may have too: a day shift, a travel time, Norway."""
REMARKS = {"remark", "remarks", "comment", "comments", "note", "notes", "bemerkung", "kommentar", "label", "備考"}
ELEMENTS = (
    *("element", "name", "item", "arc", "edge", "link", "road", "route", "pair", "product", "supplier", "variable"),
    *("asset", "series", "option", "commodity", "elements", "items", "products", "artikel", "produkt", "id"),
)

_TOTALS = (
    r"(grand |sub-? ?)?total[seit]?|sum|(zwischen|gesamt)?summe|(ins)?gesamt|gesamtergebnis|(eind)?totaal|somme|summ?a"
    r"|i alt|razem|celkem|yhteensä|toplam|итого|всего"
)
BARE_TOTAL = rf"(?i)^[*_ ]*({_TOTALS}|合計|総計|小計|計|合计|总计|總計|합계|Σ|∑)[*_:. ]*$"
TOTAL = BARE_TOTAL + rf"|^[*_ ]*({_TOTALS})[\s:(]|{SUBTOTAL}|^(all|overall)$"
"""Also what a total may be called, but a remark such as "total closure" too."""
STATISTIC = (
    r"(?i)^(min(imum)?|max(imum)?|std|std?\.? ?dev(iation)?|sd|standard deviation|variance|count|rows|平均|ø"
    r"|(\pL+ )?(average|avg\.?|mean|median|mittelwert|durchschnitt|moyenne|promedio|gemiddelde)( \S+){0,2})[.:]?$"
)
ATTRIBUTES = {"from", "to", "source", "target", "weight", "size", "capacity", "length", "lower", "upper", "sku", "code"}
"""What a table with a row for each element may say of them besides their costs."""
_SOURCES = r"sources?|notes?|quelle|hinweis|stand|exported|generated|updated|出典|注"
COMMENT = rf"(?i)^(#(\s|$)|//|©|```|sep=$|({_SOURCES})\s*[:：])|:$"
"""How a line that is not part of the table begins, even if numbers follow."""
REMARK = COMMENT + r"|^[#*]|:\s"

_UNITS = (
    r"units?|einheit|euros?|dollars?|cents?|pounds?|francs?|yen|%|percent|[kcm]?m|[km]?g|t|tons?|tonnes?|l|[kmg]wh?"
    r"|m?s|secs?|seconds|mins?|minutes|minuten|h|hrs?|hours|days|miles|pcs|deg|°"
)
UNIT = rf"(?i)^([(\[].*[)\]]|(in )?({CURRENCY}|{_UNITS})( ?(/|per ).*)?)$|{DASHES}"
MEASURE = rf"(?i)^[-+]?[\d.,]*\d ?(k|{CURRENCY}|{_UNITS})( ?(/|per ).*)?$"
TYPO = r"^\D{0,12}\s\d[\d.,]*$|^[~<>≈*]\d[\d.,]*$"
"""A number with something before it, as in "about 12" or "~12"."""


def words(name: str) -> list[str]:
    """A header's words, without letter case, accents or a unit in brackets: "FromNode (id)" is from, node."""
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=.)[(\[].*", "", name[:200]))
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", plain.casefold()))
    return re.findall(r"[^\W\d_]+|[#№]|\d+", unicodedata.normalize("NFC", plain))


def row_label(name: str) -> str | None:
    """What a name says that its column is, if no cost: "date", "id", "count", "remark" or "probability"."""
    found = words(name)
    lettered = {word for word in found if not word.isdigit()}
    if not lettered:
        return None
    if lettered & DATES and (found[0] in DATES or found[-1] in DATES) and not lettered & {"cost", "price"}:
        return "date"
    if lettered <= REMARKS:
        return "remark"
    if lettered <= {"probability", "prob", "wahrscheinlichkeit"}:
        return "probability"
    if found[0] == "unnamed" or found[:2] == ["index", "level"]:
        return "id"
    if len(lettered) < len(found):  # "Scenario 1" and "Hour 7" name elements
        return None
    if (lettered <= IDS | COUNTS and lettered & IDS) or (len(found) > 1 and found[-1] in {"id", "nr", "number"}):
        return "id"
    return "count" if lettered <= COUNTS | {"utc", "of"} else None
