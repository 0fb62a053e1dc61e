"""Samples files as people save them read like the clean one, and whatever is done or guessed is said."""

import datetime

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_samples
from engine.tables.options import Options
from engine.tables.report import TableError
from engine.tables.samples import parse_samples
from tests.tables import left_out, read, workbook

NAMES = ["Århus", "Gent", "Le Mans"]
VALUES = [[2450.5, 1.25, 7.0], [-3.0, 9.5, 0.75], [11.25, 6.0, 4.5]]
HEADER, *ROWS = LINES = ["Århus,Gent,Le Mans", "2450.5,1.25,7", "-3,9.5,0.75", "11.25,6,4.5"]
CLEAN = "\n".join(LINES) + "\n"
COMMAS = CLEAN.replace(",", ";").replace(".", ",")


def labelled(*labels):
    return "".join(f"{label},{line}\n" for label, line in zip(labels, LINES, strict=True))


DATED = labelled("date", "2026-03-01", "2026-03-02", "2026-03-03")
SAME = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-16, big end first": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "accents apart": CLEAN.replace("Å", "A\u030a"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "pipes": CLEAN.replace(",", "|"),
    "a Markdown table": "".join(f"| {line.replace(',', ' | ')} |\n" for line in [HEADER, "---,---,--:", *ROWS]),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "decimal commas": COMMAS,
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in COMMAS.splitlines()),
    "a sep= line": "sep=|\n" + CLEAN.replace(",", "|"),
    "thousands commas": CLEAN.replace("2450.5", '"2,450.5"'),
    "thousands points": COMMAS.replace("2450,5", "2.450,5"),
    "thousands spaces": COMMAS.replace("2450,5", "2\u202f450,5"),
    "thousands apostrophes": CLEAN.replace("2450.5", "2'450.5"),
    "currency before": CLEAN.replace("2450.5", '"$2,450.50"').replace("-3", "-$3").replace("9.5", "$ 9.5"),
    "currency after": COMMAS.replace("2450,5", "2.450,50 €").replace(";7", ";7,- €"),
    "the yen of Japanese code pages": CLEAN.replace("9.5", "\\9.5"),
    "currency codes": CLEAN.replace("9.5", "DKK 9.5"),
    "the Unicode minus": CLEAN.replace("-3", "−3"),
    "a minus behind": CLEAN.replace("-3", "3-"),
    "brackets for minus": CLEAN.replace("-3", "(3.00)"),
    "exponents and plus": CLEAN.replace("2450.5", "2.4505E+03").replace("0.75", "+.75"),
    "full-width digits": CLEAN.replace("9.5", "９．５"),
    "stray spaces": CLEAN.replace(",", " ,\xa0"),
    "a title with commas": f"Rates, by city, per tonne\n\n{CLEAN}",
    "a title just above": f"Rates\n{CLEAN}",
    "details with numbers": f"Year,2026\nVersion:,3\n{CLEAN}",
    "comments": f"# made 2026, March\n{HEADER}\n{ROWS[0]}\n# strike\n{ROWS[1]}\n{ROWS[2]}\n",
    "a commented header": f"# {CLEAN}",
    "group names above": f"North,South,\n{CLEAN}",
    "a units row": CLEAN.replace("Mans\n", "Mans\nEUR,kg,min\n"),
    "a units row in brackets": DATED.replace("Mans\n", "Mans\n,(EUR/t),[a],[b]\n"),
    "footnotes": f"{CLEAN}Source: own records, 2026\n\n1,Estimated\n* provisional\n",
    "footnotes with commas under semicolons": COMMAS + "Rates, net\nMade here, by us\nNo tax, no tolls\nAll, rounded\n",
    "empty rows and columns": "\n,,,\n" + "".join(f",{line.replace(',', ',,', 1)},\n,,\n" for line in LINES),
    "a column without values": "".join(
        f"{line},{cell}\n" for line, cell in zip(LINES, ["Oslo", "-", "n/a", ""], strict=True)
    ),
    "a column of remarks": "".join(
        f"{line},{cell}\n" for line, cell in zip(LINES, ["Notes", "ice", "2", ""], strict=True)
    ),
    "files joined end to end": f"{HEADER}\n{ROWS[0]}\n{HEADER}\n{ROWS[1]}\n{ROWS[2]}\n",
    "dates": DATED,
    "dates in words": labelled("when", "1 Mar 2026", '"Mar 2, 2026"', "3-Mar-26"),
    "compact dates": labelled("Delivery date", 20260301, 20260302, 20260305),
    "a spreadsheet's day numbers": labelled("Time", 46082.25, 46083.5, 46084.75),
    "years": labelled("Year", 2021, 2019, 2024),
    "an index": labelled("", 0, 1, 2),
    "a filtered index": labelled("Unnamed: 0", 17, 4, 90),
    "sample numbers": labelled("Sample No.", 1, 2, 3),
    "IDs": labelled("ScenarioID", 1007, 1003, 1020),
    "days": labelled("Day", 1, 2, 3),
    "times that count up": labelled("Time", 0, 0.5, 1),
    "words for labels": labelled("weather", "dry", "wet", "ice"),
    "a total": DATED + "Total,2458.75,16.75,12.25\n",
    "a total after a gap, and a mean": DATED + "\nGrand Total:,2458.75,16.75,12.25\nAverage,819.6,5.6,4.1\n",
    "a total in a cost column": CLEAN + "TOTAL,16.75,12.25\n",
    "a total in another language": DATED + "Gesamtergebnis,2458.75,16.75,12.25\n",
    "an average in more words": DATED + "Monthly average,819.6,5.6,4.1\nStd. deviation,1412,4.1,3.1\n",
    "lines quoted as a whole": "".join('"' + line.replace("Gent", '""Gent""') + '"\r\n' for line in LINES),
    "a spreadsheet's subtotal": DATED.replace("2026-03-03", "2026-03-02 Total,-3,9.5,0.75\n2026-03-03"),
    "a subtotal": DATED.replace("2026-03-03", "Subtotal,2447.5,10.75,7.75\n2026-03-03"),
    "a column of totals": "".join(f"{a},{b}\n" for a, b in zip(LINES, ["Total", 2458.75, 7.25, 21.75], strict=True)),
}


@pytest.mark.parametrize("form", SAME)
def test_an_ordinary_form_reads_like_the_clean_file_with_no_guess(form):
    frame, report = read(SAME[form])
    assert list(frame.columns) == NAMES
    assert frame.to_numpy().tolist() == VALUES
    assert report.assumptions == []


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Besançon", "Größe €", "Ålesund"]),
        ("cp932", ["東京", "大阪", "名古屋"]),
        ("cp932", ["コスト", "ルートA", "b"]),
        ("euc_jp", ["東京の道路", "大阪の道路", "名古屋の道路"]),
        ("cp1251", ["Москва", "Казань", "Новосибирск"]),
        ("cp1250", ["Łódź", "Gdańsk", "Wrocław"]),
        ("gb18030", ["北京价格", "上海价格", "广州价格"]),
    ],
)
def test_a_code_page_is_found_and_named_as_a_guess(encoding, names):
    frame, report = read("\n".join([",".join(names), *ROWS]).encode(encoding))
    assert list(frame.columns) == names
    assert encoding in report.assumptions[0]


def test_one_stray_byte_does_not_garble_a_utf8_file():
    frame, report = read("Köln,Malmö,".encode() + "Nîmes\n1,2,3".encode("cp1252"))
    assert list(frame.columns) == ["Köln", "Malmö", "Nîmes"]
    assert report.assumptions


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_is_read_from_its_first_sheet_with_a_table_or_the_one_asked_for(kind):
    days = [datetime.date(2026, 3, day) for day in (1, 2, 3)]
    rates = [["Rates"], [], ["when", *NAMES], *([day, *row] for day, row in zip(days, VALUES, strict=True))]
    data = workbook(kind, {"About": [["Made by us"]], "Rates": rates, "Other": [["x", "y"], [1.234, "2,5"]]})
    frame, report = read(data)
    assert (list(frame.columns), frame.to_numpy().tolist()) == (NAMES, VALUES)
    assert (report.sheet, report.sheets, report.header_row) == ("Rates", ["About", "Rates", "Other"], 3)
    # A stored number stays what it is, beside text with a decimal comma.
    assert read(data, sheet="other")[0].to_numpy().tolist() == [[1.234, 2.5]]
    with pytest.raises(InputError, match=r"no sheet 'Tolls'.*'Rates'"):
        read(data, sheet="Tolls")


def test_parquet_keeps_numeric_names_and_leaves_out_its_index():
    table = pd.DataFrame(VALUES, index=[5, 9, 2], columns=["1", "2", "3"]).assign(
        when=pd.Timestamp("2026-03-01"), who="x"
    )
    frame, _ = read(table.to_parquet())
    assert (list(frame.columns), frame.to_numpy().tolist()) == (["1", "2", "3"], VALUES)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("\n".join(ROWS), VALUES),
        ("Rates\n" + "\n".join(ROWS), VALUES),
        (DATED.split("\n", 1)[1], VALUES),
        ("1,2,3\n4,5,6\n", [[1, 2, 3], [4, 5, 6]]),
        ("1,2,3\n4.5,5.5,6.5\n", [[1, 2, 3], [4.5, 5.5, 6.5]]),
        ("1,5;2,5\n3,5;4\n", [[1.5, 2.5], [3.5, 4]]),
        ("1.5e+00 2.0e+00\n3.0e+00 4.5e+00\n", [[1.5, 2], [3, 4.5]]),
        ("Mon,4,5\nTue,6,7\n", [[4, 5], [6, 7]]),
        ("7\n8.5\n", [[7], [8.5]]),
    ],
)
def test_a_file_without_a_header_keeps_its_first_row(text, values):
    frame, report = read(text)
    assert (frame.to_numpy().tolist(), report.header_row) == (values, 0)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Date,0,1,2\n2026-03-01,4,5,6\n2026-03-02,7,8,9\n", ["0", "1", "2"]),
        ("Scenario,101,205,17\n1,4,5,6\n2,7,8,9\n", ["101", "205", "17"]),
        ("Hour,,,\nDate,1,2,3\n2026-03-01,4,5,6\n2026-03-02,7,8,9\n", ["1", "2", "3"]),
        (",0,1,2\n0,4,5,6\n1,7,8,9\n", ["0", "1", "2"]),
        ("2024,2025,2026\n4,5,6\n7,8,9\n", ["2024", "2025", "2026"]),
        ("00:00,01:00,02:00\n4,5,6\n7,8,9\n", ["00:00", "01:00", "02:00"]),
        ("NA,EU,7\n4,5,6\n7,8,9\n", ["NA", "EU", "7"]),
        ("#1,#2,#3\n4,5,6\n7,8,9\n", ["#1", "#2", "#3"]),
        ("m,t,h\n4,5,6\n7,8,9\n", ["m", "t", "h"]),
        ("Day,Night,Total\n4,5,6\n7,8,9\n", ["Day", "Night", "Total"]),
        ("Hour 1,Hour 2,Hour 3\n4,5,6\n7,8,9\n", ["Hour 1", "Hour 2", "Hour 3"]),
        ("North,,South\nrail,road,rail\n4,5,6\n7,8,9\n", ["North rail", "North road", "South rail"]),
        ('"a","b","c"\n"1",4,5,6\n"2",7,8,9\n', ["a", "b", "c"]),
    ],
)
def test_an_unusual_header_is_still_the_header(text, names):
    frame, _ = read(text)
    assert (list(frame.columns), frame.to_numpy().tolist()) == (names, [[4, 5, 6], [7, 8, 9]])


@pytest.mark.parametrize(
    ("text", "guess", "first_row", "override", "overridden"),
    [
        ('a,b\n"1,234","2,345"\n', "1,234", [1234, 2345], {"decimal": ","}, [1.234, 2.345]),
        ("a;b\n1,234;2,345\n", "1,234", [1.234, 2.345], {"decimal": "."}, [1234, 2345]),
        ("a;b\n1.234;2.345\n", "1.234", [1.234, 2.345], {"decimal": ","}, [1234, 2345]),
        ("a;b\n12.500;850\n", "12.500", [12500, 850], {"decimal": "."}, [12.5, 850]),
        ("a\n1,5\n2,5\n", "1,5", [1.5], {"separator": ",", "header_row": 0}, [1, 5]),
        ("a,b\n11,5\n12,7\n14,6\n", "'a'", [11, 5], {"drop_columns": ["a"]}, [5]),
        ("a,b\n" + "".join(f"{n},7\n" for n in range(1, 9)), "'a'", [7], {"keep_columns": ["a"]}, [1, 7]),
        ("x,b\n20260301,5\n20260309,7\n", "'x'", [5], {"keep_columns": ["x"]}, [20260301, 5]),
        ("101,205\n1.5,2.5\n", "Row 1", [101, 205], {"header_row": 1}, [1.5, 2.5]),
        ("Year,Month,b\n2025,12,5\n2026,3,7\n", "'Month'", [5], {"keep_columns": ["Month"]}, [12, 5]),
        ("Probability,b\n0.25,5\n0.5,7\n", "weights", [5], {"keep_columns": ["probability"]}, [0.25, 5]),
        ("CA,ID,NY\n5,7,8\n3,4,2\n", "'ID'", [5, 8], {"keep_columns": ["ID"]}, [5, 7, 8]),
        ("DK,NO\n5,7\n3,8\n4,9\n", "'NO'", [5], {"keep_columns": ["NO"]}, [5, 7]),
        ("Figs,Dates\n1.5,2.5\n2,2.25\n", "'Dates'", [1.5, 2.5], {"drop_columns": ["Dates"]}, [1.5]),
        ("day,a,b\nMon,0:45,5\nTue,1:05,6\n", "'0:45' is not a number", [5], {"drop_columns": ["a"]}, [5]),
        ("day,a\nAverage,4\nMon,5\nTue,3\n", "drop them: 2", [4], {"drop_rows": [2]}, [5]),
        ('"a,b"\n"1,2"\n"3,4"\n', "one number", [1.2], {"separator": ","}, [1, 2]),
        ("a,b\n007,5\n012,6\n003,4\n", "'a'", [7, 5], {"drop_columns": ["a"]}, [5]),
        ("day,a\n# 1,4\nMon,5\nTue,3\n", "keep them: 2", [5], {"keep_rows": [2]}, [4]),
        ("a,b\n$5,€6\n", "currencies", [5, 6], {"drop_columns": ["b"]}, [5]),
    ],
)
def test_a_guess_is_named_and_can_be_overridden(text, guess, first_row, override, overridden):
    frame, report = read(text)
    assert frame.iloc[0].tolist() == first_row
    assert guess in " ".join(report.assumptions)
    frame, report = read(text, **override)
    assert frame.iloc[0].tolist() == overridden
    assert report.assumptions == []


def test_an_unlabelled_sum_is_left_out_but_small_numbers_that_happen_to_add_up_are_not():
    frame, report = read(CLEAN + "2458.75,16.75,12.25\n")
    assert frame.to_numpy().tolist() == VALUES
    assert "Row 5 is the sum" in report.assumptions[0]
    assert len(read(CLEAN + "2458.75,16.75,12.25\n", keep_rows=[5])[0]) == 4
    assert len(read("a,b\n1,2\n3,1\n4,3\n")[0]) == 3
    assert len(read("when,a\n2026-03-01,1\n2026-03-02,3\nAll,4\n")[0]) == 2


@pytest.mark.parametrize("closing", ["60.99,69.80\n", "60.98,69.81\n20.33,23.27\n"])
def test_a_sum_is_found_although_it_is_rounded_or_an_average_follows_it(closing):
    frame, report = read("a,b\n10.51,20.24\n30.33,40.44\n20.14,9.13\n" + closing)
    assert len(frame) == 3
    assert "Row 5 is the sum" in report.assumptions[0]


@pytest.mark.parametrize("remark", ["total closure", "above average", "max", "all"])
def test_a_remark_never_makes_an_observation_a_total(remark):
    frame, _ = read(f"date,a,why\n2026-03-01,5,\n2026-03-02,6,ice\n2026-03-03,90,{remark}\n")
    assert frame["a"].tolist() == [5, 6, 90]


def test_the_report_lists_every_row_and_column_left_out():
    text = "Rates\n\nday;a;b;c\n;EUR;EUR;EUR\nMon;1,5;;2\nTue;9;;9\nWed;2,5;;3\nSum;13;;14\nSource: us\n"
    frame, report = read(text, drop_rows=[6])
    assert frame.to_dict("index") == {"Mon": {"a": 1.5, "c": 2}, "Wed": {"a": 2.5, "c": 3}}
    assert report.settings() == {
        "Encoding": "utf-8",
        "Separator": "semicolon",
        "Decimal mark": "comma",
        "Header row": "3",
    }
    assert left_out(report, "row") == [1, 2, 4, 6, 8, 9]
    assert left_out(report, "column") == ["b", "day"]


@pytest.mark.parametrize(
    "typo", ["", "n/a", "#DIV/0!", "9.5o", "about 9", "nine", "inf", "1e999", "9,5", "9²", "9%", "1.2.3", "01.05.2026"]
)
@pytest.mark.parametrize("row", [1, 2, 3])
@pytest.mark.parametrize("column", [0, 1])
def test_a_bad_cell_is_refused_by_row_and_column_and_either_remedy_works(typo, row, column):
    cells = [line.split(",") for line in LINES]
    cells[row][column] = typo
    text = "\n".join(map(";".join, cells))
    with pytest.raises(TableError, match=f"row {row + 1}, column '{NAMES[column]}'") as refusal:
        read(text)
    assert list(refusal.value.remedies) == ["drop-rows", "drop-elements"]
    assert np.array_equal(read(text, missing="drop-rows")[0], np.delete(VALUES, row - 1, axis=0))
    assert np.array_equal(read(text, missing="drop-elements")[0], np.delete(VALUES, column, axis=1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (" \n,,\n", "empty"),
        ("a,b\n", "no rows"),
        ("a,b,a\n1,2,3\n", "more than once: 'a'"),
        ("a,b\n1,2\n1,234.5,2\n", "Row 3 has more cells"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "Row 2 has more cells"),
        ('a,b\n1,2\n"3,4\n5,6\n', "quotation mark in row 3"),
        ('a,b\n1,2\n"3,4\n5,6\n"7,8\n9,9\n', "quotation mark in row 3"),
        ("a,b,c\n1,2,3\n4,5\n", "row 3, column 'c' is empty"),
        ("a,b\n1,2\nx,y\n", "row 3, column 'a'"),
        ("a,b\nn/a,n/a\n1,2\n", "row 2, column 'a'"),
        ("a,b\n5o,2\n", "row 2, column 'a'"),
        ("a,b\n1,12 kg\n2,13 kg\n", "row 2, column 'b'"),
        ("a,b\n12 min,1\n13 min,2\n", "row 2, column 'a'"),
        ("Ink,Label\n1,2.5\n2,2.2o\n3,4\n", "row 3, column 'Label'"),
        ("a,b\n1,Rs 1.5\n2,Rs 2.5\n", "row 2, column 'b'"),
        ("a,b\n1,shut\n2,shut\n3,4\n", "row 2, column 'b'"),
        ("5.5o,2\n3,4\n", "row 1, column 1"),
        ("day,a\nMon,about 5\nTue,6\n", "row 2, column 'a'"),
        ("when,a\n2026-03-01,five\n2026-03-02,6\n", "row 2, column 'a'"),
        ("when,a\n2026-03-01,5\n2026-03-02,\n", "row 3, column 'a'"),
        ("a,b\n1,2\n\nc,d\n3,4\n", "row 4, column 'a'"),
        ("id\n1\n2\n", "No column of costs"),
        ('{"a": [1, 2]}', "JSON"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"layot": "long"}, "nearest: 'layout'"),
        ({"layout": "tall"}, "'wide' or"),
        ({"header_row": True}, "header_row"),
        ({"header_row": 10**30}, "no row"),
        ({"drop_columns": "Gent"}, "a list"),
        ({"drop_columns": ["Ghent"]}, "nearest: 'Gent'"),
        ({"encoding": "rot13"}, "encoding"),
        ({"encoding": "ascii"}, "encoding"),
    ],
)
def test_a_mistaken_option_is_refused(tmp_path, options, cause):
    (tmp_path / "costs.csv").write_text(CLEAN, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_samples(tmp_path / "costs.csv", **options)


def test_read_samples_gives_its_notes_with_the_frame_and_warns_of_a_guess(tmp_path):
    (tmp_path / "costs.csv").write_text("day;a\nMon;1,234\n")
    with pytest.warns(UserWarning, match="'1,234'"):
        frame = read_samples(tmp_path / "costs.csv")
    assert "Left out column (text, not costs): 'day'." in frame.attrs["notes"]
    with pytest.raises(InputError, match="cannot be read"):
        read_samples(tmp_path / "absent.csv")


def test_test_rows_are_matched_to_the_samples_by_name():
    frame, report = parse_samples(b"LE MANS,Oslo,gent\n1,oops,2\n3,4,5\n", Options(), ["Gent", "Le Mans"])
    assert frame.to_dict("list") == {"Gent": [2, 5], "Le Mans": [1, 3]}
    assert left_out(report, "element") == ["Oslo"]
    with pytest.raises(InputError, match=r"'Gent' \(nearest: 'Ghent'\)"):
        parse_samples(b"Ghent,Le Mans\n1,2\n", Options(), ["Gent", "Le Mans"])
