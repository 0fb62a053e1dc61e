"""MPS and LP files as people type and save them. A solver's own reader passes over several slips in silence."""

import gzip

import pytest

from engine import InputError, ModelFile

LP = "Minimize\n a\nSubject To\n cap: 2.5 a - 3 Köln <= 4\nBinaries\n a Köln\nEnd\n"
MPS = """NAME pair
OBJSENSE
 MAX
ROWS
 N cost
 L cap
COLUMNS
 M1 'MARKER' 'INTORG'
 a cost 1 cap 2.5
* a comment
 Köln cost 9
 Köln cap -3
 M2 'MARKER' 'INTEND'
RHS
 rhs cost 7 cap 4
BOUNDS
 UP bnd a 1
 BV bnd Köln
ENDATA
"""


def parsed(name, content):
    return ModelFile.from_upload(name, content.encode() if isinstance(content, str) else content).parsed


@pytest.mark.parametrize(("name", "text"), [("m.lp", LP), ("m.mps", MPS), ("m.txt", LP), ("model", MPS)], ids=range(4))
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("cp1252"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode().replace("ö".encode(), b"\xf6", 1),
        lambda text: text.replace("ö", "o\u0308", 1),
        lambda text: text.replace(" K", "\xa0K").replace("K", "\u200bK", 1),
        lambda text: text.replace("-", "−").replace("<=", "≤"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("NAME pair", "Written on Monday\nNAME\n my pair"),
    ],
    ids=range(8),
)
def test_a_pasted_or_resaved_model_is_the_same_model(name, text, saved):
    program, columns, rows = parsed(name, saved(text))
    assert (columns, rows, program.upper.tolist()) == (["a", "Köln"], ["cap"], [1, 1])
    assert (program.rows.matrix.toarray().tolist(), program.rows.upper.tolist()) == ([[2.5, -3]], [4])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("m.lp", LP.replace("<=", "+ 1 <="), "in line 4, a constant on the left.*move the constant"),
        ("m.lp", LP.replace("a - 3 Köln", "(a - Köln)"), "brackets don't group terms"),
        ("m.lp", LP.replace("2.5", "2,5"), "in line 4, expected"),
        ("m.mps", MPS.replace("cap 4", "cap"), "line 15 ends with 'cap'"),
        ("m.mps", MPS.replace("cap 2.5", "cap"), "line 9 ends with 'cap'"),
        ("m.mps", MPS.replace("bnd a", "bnd aa"), "'aa' is not in its COLUMNS"),
        ("m.mps", MPS.replace(" L cap", " L cap\n G cap"), 'same name "cap"'),
        ("m.mps", MPS.replace(" M2", " a cap 1\n M2"), 'same name "a"'),
        ("m.mps", "\n", "it is empty"),
        ("m.mps.gz", gzip.compress(MPS.encode())[:-30], "damaged"),
        ("m.csv", "a,b\n1,2\n", "must be 'mps' or 'lp'"),
        ("m.lp", LP.replace("End\n", ""), "without 'End'"),
        ("m.lp", LP + "cap: a <= 0", "line 8, there is more after 'End'"),
        ("m.lp", LP.replace("Subject To\n", ""), "line 3, expected .* 'Subject To'"),
        ("m.lp", LP.replace("<= 4", "<= 4 a"), "line 4, expected a new line"),
        ("m.lp", LP.replace("a - 3", "a 3"), "line 4, expected '.', '-' or a comparison"),
        ("m.lp", LP.replace("cap:", "cap: 1 >="), "line 4, two comparisons must point the same way"),
        ("m.lp", LP.replace(" a Köln", " a, Köln"), "line 6, expected names with spaces"),
        ("m.lp", LP.replace("2.5 a", "[ a * a ]"), "line 4, quadratic constraints are not supported"),
        ("m.lp", LP.replace("cap:", "cap: a = 1 ->"), "line 4, indicator constraints are not supported"),
        ("m.lp", LP.replace("End", "SOS\n s: S1 :: a:1 Köln:2\nEnd"), "line 8, SOS constraints"),
        ("m.lp", LP.replace("End", "Semi-continuous\n a\nEnd"), "line 8, semi-continuous"),
        ("m.lp", LP.replace("End", "General Constraints\n a = MAX ( Köln )\nEnd"), "line 8, general constraints"),
        ("m.lp", "/* depots */\nmax: 3 a;\nc: a <= 1;\n", "lp_solve's own format"),
        ("m.lp", "\\ SCIP STATISTICS\n" + LP.replace("a - 3 Köln", "a-Köln"), "'a-Köln' may be a name or a formula"),
        ("m.lp", LP.replace("<= 4", ">= 1e30"), "row 'cap' has an infinite limit"),
        ("m.lp", LP.replace("2.5", "1e999"), "row 'cap' has a coefficient of inf"),
        ("m.mps", MPS.replace("cap 2.5", "cap nan"), "line 9, expected a number"),
        ("m.mps", MPS.replace("cost 7", "cap 7"), "'cap' gets a second value"),
        ("m.mps", MPS.replace("bnd a 1", "bnd a 1\n UP bnd a 0"), "'a' gets a second bound"),
        ("m.mps", MPS.replace("bnd a 1", "bnd a"), "the bound on 'a' needs one number"),
        ("m.mps", MPS.replace("UP bnd", "SC bnd"), "line 17, semi-continuous"),
        ("m.mps", MPS.replace("ENDATA", "INDICATORS\n IF cap a 1\nENDATA"), "indicator constraints"),
        ("m.mps", MPS.replace("ENDATA", "QSECTION cap\n a a 1\nENDATA"), "quadratic constraints"),
        ("m.mps", MPS.replace("RHS", "RHZ"), "line 14"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_slip_that_would_give_another_model_is_refused(name, content, cause):
    with pytest.raises(InputError, match=cause):
        parsed(name, content)
