import json

import highspy
import pytest

from dashboard.cli import main

# Moving mass 2/7 from (3, 3) to the corner (10, 10) costs exactly the radius, and makes the tail's mean 110/7.
STUDY = {
    "format": 1,
    "samples": {"elements": ["a", "b"], "rows": [[10, 0], [3, 3]]},
    "problem": {"kind": "selection", "count": 2},
    "support": {"kind": "box", "upper": {"a": 10, "b": 10}},
    "alpha": 0.5,
    "radius": 2,
    "norm": "inf",
}


@pytest.fixture
def tailwise(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds study.json, and returns its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.json").write_text(json.dumps(STUDY), encoding="utf-8")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_json_is_the_result_and_nothing_else(tailwise):
    code, output, _ = tailwise("solve study.json --json")
    result = json.loads(output)
    assert (code, result["method"], result["status"], result["chosen"]) == (0, "exact", "solved", ["a", "b"])
    assert result["worst_case_cvar"] == pytest.approx(110 / 7)


def test_the_decision_comes_first_in_words(tailwise):
    _, output, _ = tailwise("solve study.json")
    assert output.startswith("Choose 2 of 2: a, b.")
    assert "15.714" in output
    assert "Proven" in output


def test_a_method_without_a_bound_claims_none(tailwise):
    _, output, _ = tailwise("solve study.json --method minmax")
    assert "Proven the best" not in output


def test_a_method_gets_its_options(tailwise, tmp_path):
    (tmp_path / "anchor.json").write_text('{"a": 10, "b": 8}', encoding="utf-8")
    _, output, _ = tailwise("solve study.json --method distorted --anchor anchor.json --c 4 --json")
    assert json.loads(output)["objective"] == pytest.approx(10 + (18 - 10) / 4)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_an_exported_model_has_the_same_optimum_elsewhere(tailwise, name):
    assert tailwise(f"solve study.json --method compact --export {name}")[:2] == (0, "")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(name)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(110 / 7)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve absent.json", "absent.json"),
        ("solve study.json --method guess", "guess"),
        ("solve study.json --method two-solve", "norm"),
        ("solve study.json --gap -1", "gap"),
        ("solve study.json --time-limit -1", "time limit"),
        ("solve study.json --c 2", "'c'"),
        ("solve study.json --method saa --solver ABACUS", "ABACUS"),
        ("solve study.json --method distorted --anchor absent.json", "absent.json"),
        ("solve study.json --method saa --export model.txt", ".lp or .mps"),
        ("solve study.json --method saa --export absent/model.lp", "Cannot write"),
        ("solve study.json --export model.lp", "'exact'"),
    ],
)
def test_a_mistake_is_one_message_and_exit_code_2(tailwise, line, cause):
    code, output, errors = tailwise(line)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors
