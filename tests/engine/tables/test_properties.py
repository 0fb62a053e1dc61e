"""Random tables in random dialects read back equal, and mangled ones give a result or an InputError."""

import contextlib
import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.tables.layouts import fields, matrices
from engine.tables.options import LAYOUTS, MISSING
from engine.tables.write import to_csv
from tests.tables import read, workbook

seeded = settings(derandomize=True, deadline=None, max_examples=100, database=None)

NAMES = ["Århus", "Gent", "Le Mans", "1->2", "a;b", "Beef, per kg", 'the "long" way', "h07", "x|y", "Größe €", "東京"]
names = st.lists(st.sampled_from(NAMES), min_size=2, max_size=5, unique=True)
cents = st.integers(-(10**9), 10**9) | st.integers(-999, 999)


@st.composite
def dialects(draw):
    """Two functions: one that writes a number of cents, and one that writes rows as a file."""
    decimal, thousands = draw(
        st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")])
    )
    pattern = draw(st.sampled_from(["{}", "{}", "${}", "{} €", " {} "]))
    minus = draw(st.sampled_from("-−"))
    separator, line_end = draw(st.sampled_from(",;\t|")), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    above = draw(st.sampled_from([[], [["Freight rates"]], [["Rates 2026"], []], [["# exported 2026-03-01"]]]))
    below = draw(st.sampled_from([[], [[], ["Source: own records"]], [["* provisional"]], [["", ""], [""]]]))
    opening = draw(st.sampled_from(["", "", f"sep={separator}{line_end}"]))
    encoding, padding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])), draw(st.sampled_from([[], [""]]))

    def number(value):
        digits = f"{abs(value) // 100:,}".replace(",", thousands) + f"{decimal}{abs(value) % 100:02}"
        return pattern.format(minus * (value < 0) + digits)

    def write(rows):
        text = io.StringIO(newline="")
        writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end)
        writer.writerows([*above, *(row + padding for row in rows), *below])
        return (opening + text.getvalue()).encode(encoding)

    return number, write


@seeded
@given(names, dialects(), st.sampled_from(["none", "date", "Scenario", "transposed", "long"]), st.data())
def test_samples_read_back_equal(elements, dialect, shape, data):
    number, write = dialect
    # The first row keeps a column from being a counter, which would be named as a guess.
    costs = [[1234567] * len(elements), *data.draw(st.lists(st.tuples(*[cents] * len(elements)), max_size=6))]
    labels = [f"2026-03-{day + 1:02}" if shape != "Scenario" else str(day + 1) for day in range(len(costs))]
    rows = [["date" if shape != "Scenario" else shape, *elements]]
    rows += [[label, *map(number, row)] for label, row in zip(labels, costs, strict=True)]
    if shape == "none":
        rows = [row[1:] for row in rows]
    elif shape == "transposed":
        rows = [list(column) for column in zip(*rows, strict=True)]
    elif shape == "long":
        triples = [[row[0], *cell] for row in rows[1:] for cell in zip(elements, row[1:], strict=True)]
        rows = [["date", "element", "cost"], *triples]
    frame, _ = read(write(rows), layout=shape if shape in LAYOUTS else "wide")
    assert list(frame.columns) == elements
    assert frame.to_numpy().tolist() == [[value / 100 for value in row] for row in costs]


@seeded
@given(names, dialects(), st.permutations(range(4)), st.data())
def test_arcs_and_weights_read_back_equal(elements, dialect, order, data):
    number, write = dialect
    node = st.sampled_from(["66", "59", "Gent", "St. Ives", "A"])
    table = {element: data.draw(st.tuples(node, node, cents)) for element in elements}
    rows = [["Arc", "FROM", "to", "Weight"], *([name, a, b, number(weight)] for name, (a, b, weight) in table.items())]
    content = write([[row[column] for column in order] for row in rows])
    assert read(content, fields.read_arcs, elements)[0] == {name: row[:2] for name, row in table.items()}
    assert read(content, fields.read_weights, elements)[0] == {name: row[2] / 100 for name, row in table.items()}


AWKWARD = ["=1+1", "+a", "-b", "@SUM(A1)", "'=x", "'quoted", "66", "59", "1.5", "a,b", 'q"q', "two\nlines", "*", "<b>"]


@seeded
@given(st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=5, unique=True))
def test_an_exported_table_holds_no_formula_and_reads_back_with_the_same_names(elements):
    samples = pd.DataFrame([[-1.5] * len(elements), [2.25] * len(elements)], columns=elements)
    weights = pd.DataFrame({"element": elements, "weight": 0.5})
    pd.testing.assert_frame_equal(read(to_csv(samples))[0], samples)
    assert read(to_csv(weights), fields.read_weights, elements)[0] == dict.fromkeys(elements, 0.5)
    for content in map(to_csv, (samples, weights)):
        cells = {cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row}
        assert [cell for cell in cells - {"-1.5"} if cell.startswith(tuple("=+-@"))] == []


CELLS = [
    *(
        "",
        "",
        "1",
        "2",
        "3.5",
        "1,234",
        "-4",
        "1e308",
        "a",
        "b",
        "a",
        "b",
        "x",
        "-",
        "n/a",
        "Total",
        "mean",
        "EUR",
        '"',
    ),
    *("date", "id", "hour", "2026-03-01", "2026-03-01 01:00", "2026-03-01 02:00", "13/13/26 25:61", "01:00", "46082.5"),
    *("element", "from", "to", "weight", "group", "sense", "rhs", "<=", "upper", "center", "constraint", "# c", "\0"),
    *("p", "0.5", "5%", "1:05:30", "-999", "year", "month", "day", "interval", "48", "2026-03-29 02:00Z", "% a b", "0"),
]
READERS = [
    *(fields.read_arcs, fields.read_pairs, fields.read_weights, fields.read_groups, fields.read_bounds),
    *(fields.read_coordinates, matrices.read_constraints, matrices.read_shape),
]
TABLES = [
    "date,a,b\n2026-03-01,1,2\n2026-03-02,3.5,4\n",
    "element,from,to,weight,upper\na,1,2,3,4\nb,2,3,4,5\n",
    "when,cost\n2026-03-01 01:00,1\n2026-03-01 02:00,2\n",
    "element,a,b,sense,rhs\na,1,2,<=,3\nb,2,1,=,1\n",
    "date,hour,p,cost\n2026-03-29,1,0.5,1\n2026-03-29,2,0.5,\n2026-03-30,1,0.5,3\n2026-03-30,2,0.5,4\n",
    "s,from,to,p,c\n1,a,b,0.5,1\n1,b,a,0.5,2\n2,a,b,0.5,3\n2,b,a,0.5,4\n",
    "date,h00,h01\n2026-03-01,1:05,0:30\n2026-03-02,2:00,0:45\n",
    "constraint,element,coefficient,sense,rhs\nc,a,1,<=,3\n",
]
overrides = st.fixed_dictionaries(
    {},
    optional={
        "missing": st.sampled_from(MISSING),
        "header_row": st.integers(0, 3),
        "drop_rows": st.lists(st.integers(1, 3), max_size=2),
        "keep_rows": st.lists(st.integers(1, 3), max_size=2),
        "missing_codes": st.just([1, -999]),
        "where": st.just({"column 1": ["a", 1, "2026-03-01"]}),
        "columns": st.dictionaries(
            st.sampled_from(["cost", "element", "weight", "time", "hour", "interval", "observation", "label"]),
            st.sampled_from(["column 1", "column 2", "column 3", ["column 1", "column 2"]]),
            max_size=2,
        ),
        "day_starts": st.just(1),
        "time_zone": st.just("Asia/Kolkata"),
        "drop_columns": st.lists(st.sampled_from(["a", "b", "column 1"]), max_size=2),
    },
)


@st.composite
def mangled(draw):
    rows = [line.split(",") for line in draw(st.sampled_from(TABLES)).splitlines()]
    for _ in range(draw(st.integers(0, 6))):
        row, cells = draw(st.integers(0, len(rows) - 1)), draw(st.lists(st.sampled_from(CELLS), max_size=2))
        if draw(st.integers(0, 4)):
            at = draw(st.integers(0, 4))
            rows[row][at : at + 1] = cells
        else:
            rows.insert(row + draw(st.booleans()), cells)
    return "\n".join(map(",".join, rows))


@pytest.mark.filterwarnings("error")
@settings(seeded, max_examples=400)
@given(mangled() | st.binary(max_size=40), st.just({}) | overrides, st.sampled_from([*LAYOUTS, *LAYOUTS, *READERS]))
def test_a_mangled_table_gives_a_result_or_an_input_error(content, options, reader):
    with contextlib.suppress(InputError):
        if reader in LAYOUTS:
            frame, _ = read(content, layout=reader, **options)
            assert frame.size
            assert frame.abs().lt(float("inf")).all(axis=None)
        else:
            assert read(content, reader, ["a", "b"], **options)[0]


BINARY = [
    *(workbook(kind, {"s": [["a", "b"], [1.5, 2]]}) for kind in ("xlsx", "xls", "ods")),
    pd.DataFrame({"a": [1.5], "b": ["x"]}).to_parquet(),
]


@seeded
@given(st.sampled_from(range(len(BINARY))), st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), max_size=4))
def test_a_damaged_workbook_or_parquet_file_gives_a_result_or_an_input_error(which, damage):
    content = bytearray(BINARY[which])
    for share, byte in damage:
        content[int(share * len(content))] = byte
    with contextlib.suppress(InputError):
        assert read(bytes(content))[0].size
