"""The Recommendation page, on an uploaded series whose level rises."""

import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.tour


def test_the_evidence_leads_and_the_settings_reach_the_other_pages(open_app, tmp_path):
    """Bad days cost 9 on the spot market and 5 by contract, and in the last quarter everything costs 10 more."""
    table = pd.DataFrame({"spot": [4.0, 4.0, 4.0, 9.0] * 40, "contract": 5.0})
    table.iloc[120:] += 10
    table.index = pd.date_range("2024-01-01", periods=160, name="date")
    table.to_csv(tmp_path / "prices.csv")
    app = open_app(address="samples").upload("Samples file", tmp_path / "prices.csv")
    app.go("problem").fill("How many", 1).go("recommend").finish()

    expect(app.keyed("recommended")).to_contain_text("contract")
    verdict = app.keyed("verdict")
    expect(verdict).to_contain_text("On 107 unseen rows")
    expect(verdict).to_contain_text("Their mean cost was 15 where 5 was to be expected")
    box = verdict.bounding_box()
    assert box["y"] + box["height"] < 768

    # Its bad days are ten rows at 19, and 0.7 of one at 14.
    app.choose("Today's practice", "spot").finish()
    expect(verdict).to_contain_text("20% less than today's practice")
    assert [row["Bad days"] for row in app.table("unseen-figures").values()] == ["15", "15", "15", "18.673"]

    app.click("Use these settings on the other pages").see("The other pages use these settings").miss("Stale")
    app.go("solve")
    assert float(app.field("Radius").input_value()) == 0.15
