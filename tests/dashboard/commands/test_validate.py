import json

import pytest

from dashboard.cli import main
from engine.analysis.examples import power_hours
from engine.analysis.validation.radius import validate

STUDY = power_hours(rows=20).study
QUICK = ["--folds", "2", "--workers", "1"]


@pytest.fixture
def path(tmp_path):
    saved = tmp_path / "study.json"
    saved.write_text(json.dumps(STUDY.to_dict()), encoding="utf-8")
    return str(saved)


def test_json_goes_to_standard_output_and_progress_to_standard_error(path, capsys):
    options = ["--seed", "3", "--criterion", "quantile", "--quantile", "0.8", "--test-share", "0.5", *QUICK]
    assert main(["validate", path, "--json", *options]) == 0
    out, err = capsys.readouterr()
    expected = validate(STUDY, seed=3, criterion="quantile", level=0.8, test_share=0.5, folds=2, workers=1)
    assert json.loads(out) == expected.to_dict()
    assert err.splitlines() == ["1 of 2 folds done", "2 of 2 folds done"]


def test_ordered_tests_on_the_last_rows(path, capsys):
    main(["validate", path, "--ordered", "--json", *QUICK])
    found = json.loads(capsys.readouterr().out)
    assert found["test_rows"] == list(range(14, 20))
    assert len(found["chosen"]) == 8
    main(["validate", path, "--ordered", *QUICK])
    assert found["verdict"] in capsys.readouterr().out


def test_a_mistake_is_one_message(path, capsys):
    assert main(["validate", path, "--folds", "18"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "Too few rows" in err
