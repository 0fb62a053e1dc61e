import json

import pytest

from dashboard.cli import main
from engine.analysis.examples import crew_assignment

QUICK = ["--rows", "10", "--repeats", "2", "--radii", "4", "--workers", "1"]
SMALL = ["--elements", "8", "--draws", "500", *QUICK]


def printed(capsys, *arguments):
    assert main(["experiment", *arguments]) == 0
    return capsys.readouterr()


@pytest.mark.parametrize(
    ("number", "radii", "methods"),
    [
        ("1", [0.025, 0.05, 0.075, 0.1], ["saa", "exact", "distorted"]),
        ("2", [0.25, 0.5, 0.75, 1], ["saa", "distorted"]),
    ],
)
def test_json_has_each_methods_mean_quantile_at_each_radius(capsys, number, radii, methods):
    found = json.loads(printed(capsys, number, "--json", *SMALL).out)
    assert (found["radii"], list(found["quantiles"])) == (radii, methods)
    for method in methods:
        assert found["quantiles"][method] == pytest.approx(
            [(a + b) / 2 for a, b in zip(*found["samples"][method], strict=True)]
        )


def test_a_second_run_reads_its_folder_and_can_report_another_quantile(capsys, tmp_path):
    arguments = ["2", "--json", "--output", str(tmp_path / "new"), *SMALL]
    first, second = printed(capsys, *arguments), printed(capsys, *arguments, "--quantile", "0.5")
    assert first.err.startswith("0 of 4 runs done")
    assert second.err == "4 of 4 runs done\n"
    assert json.loads(second.out)["quantiles"]["saa"][0] < json.loads(first.out)["quantiles"]["saa"][0]


def test_a_studys_own_rows(capsys, tmp_path):
    path = tmp_path / "study.json"
    path.write_text(json.dumps(crew_assignment().study.to_dict()), encoding="utf-8")
    out = printed(capsys, "1", "--study", str(path), *QUICK).out
    assert "on the 30 rows not drawn" in out
    assert "hindsight" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--quantile", "0.1234"], "quantile must be one of"),
        (["--radii", "0"], "radii must be from 1"),
        (["--top", "nan"], "largest radius"),
        (["--norm", "0.5"], "norm"),
        (["--study", "any.json", "--draws", "5"], "--draws is for the generated knapsack"),
        (["--output", __file__], "cannot be"),
    ],
)
def test_a_mistake_is_one_message_and_no_work(capsys, arguments, message):
    assert main(["experiment", "1", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
