import json

import pytest

from dashboard.cli import main
from engine import recommend
from tests.engine.analysis.recommendation.tables import study_of

STUDY = study_of(goal="profit")


@pytest.fixture
def path(tmp_path):
    saved = tmp_path / "study.json"
    saved.write_text(json.dumps(STUDY.to_dict()), encoding="utf-8")
    return str(saved)


def test_json_goes_to_standard_output_and_progress_to_standard_error(path, capsys):
    assert main(["recommend", path, "--json", "--seed", "3", "--today", "a", "b"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out) | {"result": None} == recommend(STUDY, False, ["a", "b"], 3).to_dict() | {"result": None}
    assert err.splitlines()[-1] == "4 of 4 parts done"


def test_the_text_leads_with_the_decision_and_the_verdict(path, capsys):
    main(["recommend", path, "--ordered"])
    advice, out = recommend(STUDY, ordered=True), capsys.readouterr().out
    assert out.splitlines()[:2] == [f"Recommended, 2 elements: {', '.join(advice.chosen)}", advice.verdict]
    assert "each profit may fall by 25% of its recent swing" in out
    assert "cost" not in out


def test_a_mistake_is_one_message(path, capsys):
    assert main(["recommend", path, "--today", "zinc"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "zinc" in err
