"""Models read from, and written to, MPS and LP files."""

import json
import math

import highspy
import pytest

import engine
from tests import oracle
from tests.studies import random_study, table, two_samples

# Three depots, of which the open ones must ship 10 in whole loads of 4.
DEPOTS_LP = """Maximize
 profit: 100 a + ship_a
Subject To
 cap_a: ship_a - 5 a <= 0
 cap_b: ship_b - 6 b <= 0
 cap_c: ship_c - 12 c <= 0
 loads: ship_a + ship_b + ship_c - 4 n = 0
 need: 4 n >= 10
Binaries
 a b c
Generals
 n
End
"""
PAIR_MPS = """NAME pair
ROWS
 N cost
 G one
COLUMNS
 M1 'MARKER' 'INTORG'
 a cost 1 one 1
 b cost 9 one 1
 M2 'MARKER' 'INTEND'
RHS
 rhs one 1
BOUNDS
 UP bnd a 1
 UP bnd b 1
ENDATA
"""


def depots(text=DEPOTS_LP, names="abc", **settings):
    return engine.Study(table([[1, 1, 5]], names), engine.Linear(model=engine.ModelFile("lp", text)), **settings)


@pytest.mark.parametrize("method", ["exact", "saa", "mean", "cardinality"])
def test_side_variables_constrain_but_cost_nothing(method):
    assert engine.solve(depots(radius=0.01, norm=2), method).chosen == ("c",)
    relaxed = depots(DEPOTS_LP.replace("Generals\n n\n", ""))
    assert engine.solve(relaxed, method).chosen == ("a", "b")


def test_a_decision_is_checked_against_the_side_variables():
    with pytest.raises(engine.InputError, match="other variables"):
        engine.evaluate(depots(), ["a", "b"])


def test_a_model_beside_a_study_is_saved_inside_it(tmp_path):
    (tmp_path / "pair.MPS").write_bytes(PAIR_MPS.replace("\n", "\r\n").encode("utf-16"))
    data = {**two_samples().to_dict(), "problem": {"kind": "linear", "model": "pair.MPS"}}
    saved = json.dumps(engine.Study.from_dict(data, tmp_path).to_dict())
    assert engine.solve(engine.Study.from_dict(json.loads(saved))).chosen == ("b",)
    with pytest.raises(engine.InputError, match="no folder"):
        engine.Study.from_dict(data)


@pytest.mark.parametrize(
    ("text", "names", "cause"),
    [
        (DEPOTS_LP, ["a", "b", "ship_d"], "not in the model: 'ship_d' .nearest"),
        (DEPOTS_LP, ["a", "b", "n"], "must be binary in the model: 'n'"),
        ("a,b,c\n1,2,3", "abc", "can't be read as an LP file"),
        ("", "abc", "can't be read as an LP file"),
    ],
)
def test_a_mistaken_model_says_why(text, names, cause):
    with pytest.raises(engine.InputError, match=cause):
        depots(text, names)


@pytest.mark.parametrize("text", [PAIR_MPS.replace("9 one", "9 onne"), PAIR_MPS[:70], "ROWS"])
def test_a_model_is_never_read_in_part(text):
    with pytest.raises(engine.InputError, match="can't be read as an MPS file"):
        two_samples(problem=engine.Linear(model=engine.ModelFile("mps", text)))


@pytest.mark.parametrize("form", ["lp", "mps"])
@pytest.mark.parametrize("method", ["compact", "saa", "mean", "distorted"])
@pytest.mark.parametrize("kind", ["knapsack", "spanning-tree"])
def test_an_exported_model_has_the_methods_optimum(tmp_path, kind, method, form):
    study = random_study(12, kind, "box", math.inf).replace(force_in=["e1"], force_out=["e4"])
    (tmp_path / f"model.{form}").write_text(engine.export_model(study, method, form))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / f"model.{form}"))
    highs.run()
    assert highs.getObjectiveValue() == oracle.near(engine.solve(study, method, 1e-7).objective, study, 1e-4)


def test_a_name_cannot_break_out_of_an_exported_models_comments():
    study = engine.Study(table([[1, 2]], ["a\nEnd", "Łódź"]), engine.Selection(1))
    assert '\\ x_0 is "a\\nEnd"\n' in engine.export_model(study, "mean")


def test_only_one_piece_methods_are_exported():
    with pytest.raises(engine.InputError, match="more than one program"):
        engine.export_model(two_samples(), "exact")
