import html
import re

import numpy as np
import pandas as pd

from dashboard.pins import Pin
from dashboard.report import report
from engine import Selection, Study, solve, sweep
from engine.analysis.validation.radius import validate
from tests.roads import HOSTILE, roads, session_of


def text_of(session):
    """The words of the report on the exact decision."""
    session.keep(result := solve(session.study()), session.stamped(None))
    page = re.sub(r"<(script|style)\b.*?</\1>", "", report(session, result).decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_the_report_gives_the_decision_and_settings_and_claims_no_verdict():
    session = session_of(roads())
    session.unit = "min"
    text = text_of(session)
    for words in ["Take the route A → Ç → D", "at worst 10 min", "Tail share α 50%", "Box, margin 50%"]:
        assert words in text
    assert "have not been validated" in text
    assert "In-sample: scored on the 4 rows" in text


def test_the_verdict_and_the_sweep_are_there_until_they_are_stale():
    samples = pd.DataFrame(np.random.default_rng(0).exponential(size=(40, 3)), columns=list("abc"))
    session = session_of(Study(samples, Selection(1), alpha=0.5))
    found = validate(session.study(), folds=2, workers=1)
    session.validation = session.stamped(found, radius=False)
    for result in sweep(session.study(), [0, 1]):
        session.keep_swept(result, session.stamped(None, radius=False))
    parts = [found.verdict, "at each radius", "The price of robustness"]
    fresh = text_of(session)
    session.alpha = 0.25
    stale = text_of(session)
    assert [(part in fresh, part in stale) for part in parts] == [(True, False)] * 3


def test_names_stay_text_everywhere():
    study = Study(pd.DataFrame({HOSTILE: [1, 2], "dear": [5, 6]}), Selection(1), force_in=[HOSTILE])
    session = session_of(study, HOSTILE)
    session.unit, session.pins = HOSTILE, (Pin(HOSTILE, study, solve(study), HOSTILE, HOSTILE),)
    assert f"Choose 1 of 2: {HOSTILE}." in text_of(session)
    assert b"<b>*x*" not in report(session, solve(study))


def test_the_verdict_counts_the_held_out_rows_and_goes_with_them():
    rows = pd.DataFrame(np.random.default_rng(0).exponential(size=(40, 3)), columns=list("abc"))
    session = session_of(Study(rows[:30], Selection(1), alpha=0.5))
    session.set_test_rows(rows[30:], "of march.csv")
    found = validate(session.study(), folds=2, test_samples=session.test_rows, workers=1)
    session.keep_validation(session.stamped(found, radius=False), session.test_rows)
    assert "without the 10 test rows" in text_of(session)
    session.set_test_rows(rows[35:], "of april.csv")
    assert "have not been validated" in text_of(session)
