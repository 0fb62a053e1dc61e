import html
import re

import numpy as np
import pandas as pd

from dashboard.reports.document import report
from dashboard.session import Pin
from engine import Selection, Study, solve, sweep
from engine.analysis.validation.radius import validate
from tests.roads import HOSTILE, roads, work_of


def text_of(work):
    """The words of the report on the exact decision."""
    work.keep(result := solve(work.study()), work.stamped(None))
    page = re.sub(r"<(script|style)\b.*?</\1>", "", report(work, result).decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_the_report_gives_the_decision_and_settings_and_claims_no_verdict():
    work = work_of(roads())
    work.unit = "min"
    text = text_of(work)
    for words in ["Take the route A → Ç → D", "at worst 10 min", "Tail share α 50%", "Box, margin 50%"]:
        assert words in text
    assert "have not been validated" in text
    assert "In-sample: scored on the 4 rows" in text


def test_the_verdict_and_the_sweep_are_there_until_they_are_stale():
    samples = pd.DataFrame(np.random.default_rng(0).exponential(size=(40, 3)), columns=list("abc"))
    work = work_of(Study(samples, Selection(1), alpha=0.5))
    found = validate(work.study(), folds=2, workers=1)
    work.keep_validation(found, work.stamped(None, "validation"))
    for result in sweep(work.study(), [0, 1]):
        work.keep_swept(result, work.stamped(None, "sweep"))
    parts = [found.verdict, "at each radius", "The price of robustness"]
    fresh = text_of(work)
    work.change(alpha=0.25)
    stale = text_of(work)
    assert [(part in fresh, part in stale) for part in parts] == [(True, False)] * 3


def test_names_stay_text_everywhere():
    study = Study(pd.DataFrame({HOSTILE: [1, 2], "dear": [5, 6]}), Selection(1), force_in=[HOSTILE])
    work = work_of(study, HOSTILE)
    work.unit, work.pins = HOSTILE, (Pin(HOSTILE, study, solve(study), HOSTILE, HOSTILE),)
    assert f"Choose 1 of 2: {HOSTILE}." in text_of(work)
    assert b"<b>*x*" not in report(work, solve(study))


def test_the_verdict_counts_the_held_out_rows_and_goes_with_them():
    rows = pd.DataFrame(np.random.default_rng(0).exponential(size=(40, 3)), columns=list("abc"))
    work = work_of(Study(rows[:30], Selection(1), alpha=0.5))
    work.split_rows(mode="file", others=rows[30:], others_source="of march.csv")
    found = validate(work.study(), folds=2, test_samples=work.data.test_rows, workers=1)
    work.keep_validation(found, work.stamped(None, "validation"))
    assert "without the 10 test rows" in text_of(work)
    work.split_rows(others=rows[35:], others_source="of april.csv")
    assert "have not been validated" in text_of(work)
