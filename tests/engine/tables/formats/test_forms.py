"""Files as programs write and pack them read like the clean one."""

import bz2
import datetime
import gzip
import io
import lzma
import uuid

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from engine import InputError
from tests.tables import COSTS, csv, read, remedied, same, workbook, zipped

pytestmark = pytest.mark.quick

TEXT = csv(COSTS)
ROWS = [list(COSTS), *COSTS.to_numpy().tolist()]


def from_numpy(separator, mark="# ", header=None, **options):
    text = io.StringIO()
    np.savetxt(text, COSTS, delimiter=separator, header=header or separator.join(COSTS), comments=mark, **options)
    return text.getvalue()


def from_r(labels, quote='"', decimal="."):
    names = " ".join(f"{quote}{name}{quote}" for name in COSTS)
    lines = (f"{quote}{label}{quote} {' '.join(map(str, row))}" for label, row in zip(labels, ROWS[1:], strict=True))
    return "\n".join([names, *(line.replace(".", decimal) for line in lines)])


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


def with_stray_format(cell):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook("xlsx", {"s": ROWS}))), io.BytesIO()
    book.active[cell].number_format = "0.0"
    book.active.row_dimensions[900_000].height = 30
    book.save(file)
    return file.getvalue()


UUIDS = [uuid.UUID(int=7**40 + row).bytes for row in range(len(COSTS))]
FORMS = {
    "NumPy's default": from_numpy(" "),
    "NumPy with semicolons": from_numpy(";", fmt="%.2f"),
    "a mark without a space": from_numpy(",", "#"),
    "MATLAB's mark": from_numpy(" ", "%", fmt="%8.2f"),
    "two marks and tabs": from_numpy("\t", "%% "),
    "a title of as many words above the names": from_numpy(" ", header="Weekly timber prices\n\nash elm fir"),
    "units below the names": from_numpy(" ", header="ash elm fir\nEUR EUR EUR", footer="end of data"),
    "names with commas over spaces": from_numpy(" ", header="ash, elm, fir"),
    "Windows line ends": from_numpy(" ").replace("\n", "\r\n"),
    "a comment of as many words above a header": "# made by us\n" + TEXT.replace(",", " "),
    "R": from_r(range(1, 21)),
    "R without quotes": from_r(range(1, 21), quote=""),
    "R after a filter": from_r(range(3, 63, 3)),
    "R with named rows": from_r([f"week {row}" for row in range(20)]),
    "R with decimal commas": from_r(range(1, 21), decimal=","),
    "R with tabs": from_r(range(1, 21)).replace(" ", "\t"),
    "dates and spaces": csv(COSTS.set_axis(pd.date_range("2026-01-01", periods=20, name="date")), sep=" ", index=True),
    "percentages": csv(COSTS.map("{}%".format)),
    "French percentages": csv(COSTS.map(lambda cost: f"{cost}\u202f%".replace(".", ",")), sep=";"),
    "Turkish percentages": csv(COSTS.map("%{}".format)),
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "a zip made on a Mac": zipped({"data/": "", "data/a.csv": TEXT, "__MACOSX/data/._a.csv": "x", ".DS_Store": "x"}),
    "a zip with a read-me": zipped({"README.txt": "Our prices", "prices.txt": TEXT}),
    "a zipped workbook": zipped({"notes.pdf": "x", "prices.xlsx": workbook("xlsx", {"s": ROWS})}),
    "xls": workbook("xls", {"s": ROWS}),
    "ods behind a cover": workbook("ods", {"Titel": [["Holzpreise"], ["Ausgabe", 3], ["Jahr", 2026]], "Daten": ROWS}),
    "a list of contents": workbook("xlsx", {"Index": [["No", "Sheet"], [1, "a"], [2, "b"], [3, "c"]], "a": ROWS}),
    "two covers": workbook("xlsx", {"a": [["By", "us"]], "b": [["Version", 1.2], ["Rows", 20]], "c": ROWS}),
    "a stray format in the far corner": with_stray_format("XFD1048576"),
    "Parquet with UUIDs": parquet(key=pa.array(UUIDS, pa.binary(16)), **COSTS),
    "Parquet with bytes": parquet(**COSTS, digest=pa.array([b"\xff" + key for key in UUIDS])),
    "Parquet with a duration": parquet(**COSTS, took=pd.to_timedelta(np.arange(20) * 7, "s")),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_like_the_clean_file(form):
    assert same(read(FORMS[form])[0], COSTS)


@pytest.mark.parametrize("names", [["604417", "598230", "611902"], ["1", "2", "3"], ["101", "102", "205"]])
@pytest.mark.parametrize("mark", ["", "# "])
def test_a_header_of_numbers(names, mark):
    assert same(read(mark + csv(COSTS.set_axis(names, axis=1)))[0], COSTS.set_axis(names, axis=1))


def test_whole_numbers_far_above_whole_costs_are_names_and_those_among_their_costs_are_not():
    frame, report = read("80211,80377\n5,7\n6,9\n4,8\n")
    assert list(frame) == ["80211", "80377"]
    assert len(remedied("80211,80377\n5,7\n6,9\n4,8\n", report, "header")[0]) == 4
    assert len(read("20,25,30\n" + csv(COSTS, header=False))[0]) == 21


@pytest.mark.parametrize("text", ["# a b\n1 2.5 3.5\n2 4.5 5.5\n", "#,a,b\n1,2.5,3.5\n2,4.5,5.5\n"])
def test_a_mark_that_heads_a_column_of_its_own_stays_a_name(text):
    assert read(text)[0].to_dict("list") == {"a": [2.5, 4.5], "b": [3.5, 5.5]}


def test_numbers_that_may_be_one_or_several():
    assert read("# a b\n1 200\n3 400\n")[0].to_dict("list") == {"a": [1, 3], "b": [200, 400]}
    text = "a b\n1 200\n3 400\n"
    frame, report = read(text)
    assert frame.to_dict("list") == {"a b": [1200, 3400]}
    assert remedied(text, report, "one number")[0].to_dict("list") == {"a": [1, 3], "b": [200, 400]}


def test_a_small_table_on_the_first_sheet_is_no_cover():
    for first in ([["x", "y"], [7, 8]], [["x"], [1.5]], [["day", "x"], ["Mon", 4], ["Tue", 9], ["Wed", 7]]):
        assert read(workbook("xlsx", {"small": first, "large": ROWS}))[1].sheet == "small"


def test_a_zip_of_several_tables_takes_one_by_name():
    data = zipped({"2025.csv": "a\n1\n", "2026.csv": TEXT})
    with pytest.raises(InputError, match=r"several tables: '2025\.csv', '2026\.csv'"):
        read(data)
    assert same(read(data, sheet="2026.csv")[0], COSTS)


def test_a_percentage_is_noted_and_doubted_beside_other_units_and_a_workbook_keeps_its_number():
    frame, report = read("a,b\n5%,(2.5%)\n0,-1 %\n")
    assert (frame.to_numpy().tolist(), report.assumptions) == ([[5, -2.5], [0, -1]], [])
    assert "5% is 5" in report.notes[-1]
    text = "a,change\n10.5,5%\n12.5,7%\n"
    assert list(remedied(text, read(text)[1], "Percentages")[0]) == ["a"]
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["A2"] = "a", 0.05
    book.active["A2"].number_format = "0%"
    book.save(file)
    assert read(file.getvalue())[0]["a"].tolist() == [0.05]


MINUTES = {"north": [41.5, 1505.25, 38], "south": [65, 58.75, 70]}
SPANS = {name: [datetime.timedelta(minutes=cost) for cost in costs] for name, costs in MINUTES.items()}
CLOCKS = {"north": ["0:41:30", "25:05:15", "00:38:00"], "south": ["1:05:00", "0:58:45", "1:10:00"]}


def timed_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [list(SPANS), *zip(*SPANS.values(), strict=True)]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        csv(CLOCKS),
        csv({"Datum": ["1.3.2026", "2.3.2026", "3.3.2026"], **CLOCKS}, sep=";"),
        csv({"run": [1, 2, 3], **CLOCKS}),
        csv({"departure": ["7:10", "7:45", "9:00"], **CLOCKS}),
        csv({"t": ["07:00:00", "08:00:00", "09:00:00"], **CLOCKS}),
        csv(SPANS),
        parquet(**SPANS),
        timed_workbook(),
    ],
    ids=range(8),
)
def test_durations_are_minutes_where_there_is_no_other_cost(content):
    frame, report = read(content)
    assert (frame.to_dict("list"), report.assumptions) == (MINUTES, [])


def test_durations_beside_costs_are_labels_until_they_are_kept():
    text = csv({"toll": [1.5, 2.5, 3], **CLOCKS})
    frame, report = read(text)
    assert list(frame) == ["toll"]
    assert remedied(text, report, "'north'")[0].to_dict("list") == {"toll": [1.5, 2.5, 3], "north": MINUTES["north"]}


def test_two_parts_are_hours_and_minutes_as_a_named_guess():
    frame, report = read("a,b\n1:05,0:50\n0:45,1:20\n")
    assert frame.to_numpy().tolist() == [[65, 50], [45, 80]]
    assert "hours and minutes" in report.assumptions[0]


def test_durations_in_a_long_table_and_a_mistyped_one():
    text = "day,route,time\n" + "".join(f"d{day},{name},{CLOCKS[name][day]}\n" for day in range(3) for name in CLOCKS)
    assert read(text, layout="long")[0].to_dict("list") == MINUTES
    numbered = text.replace("north", "7").replace("south", "12")
    assert read(numbered, layout="long")[0].to_dict("list") == {"7": MINUTES["north"], "12": MINUTES["south"]}
    with pytest.raises(InputError, match="row 4, column 'south' has '1:70:00'"):
        read(csv(CLOCKS).replace("1:10", "1:70"))
