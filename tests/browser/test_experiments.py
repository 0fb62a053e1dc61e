"""The Experiments page."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine.analysis.experiments.experiment import paper_experiment
from engine.analysis.experiments.repeats import run_experiment

pytestmark = pytest.mark.tour


def charted(app, chart, series):
    points = pd.read_csv(io.BytesIO(app.download("CSV", within=app.keyed(f"chart-{chart}"))[1]))
    return points[points["Series"].str.startswith(series)].iloc[:, -1].tolist()


def test_the_page_charts_the_figures_of_a_serial_run(app):
    app.go("Experiments").unfold("Sizes")
    for label, value in {"Items": 12, "Number of samples": 4, "Number of radii": 2, "Fresh draws": 500}.items():
        app.fill(label, value)
    app.click("Run the experiment").finish().see("Mean of 4 samples").see("scored on 500 fresh draws")
    serial = run_experiment(paper_experiment(1, elements=12, repeats=4, radii=[0.05, 0.1], draws=500), workers=1)
    assert charted(app, "experiment-mean", "Robust") == pytest.approx(serial.quantiles("exact").mean(axis=0))
    app.choose("Quantile to chart", "0.5").see("50% of cases").miss("Stale.")
    assert charted(app, "experiment-sample-4", "Distorted") == pytest.approx(serial.quantiles("distorted", 0.5)[3])
    app.fill("Seed", 1).see("Stale.")


def test_on_the_users_rows_curves_appear_early_and_cancel_keeps_them(app):
    app.go("Experiments").press("My own study").unfold("Sizes").fill("Rows in a sample", 30)
    expect(app.sidebar.get_by_text("Road network (generated)")).to_have_count(1)
    app.click("Run the experiment").see("leaves none of the 30 to score on")
    app.fill("Rows in a sample", 20).fill("Number of samples", 100).click("Run the experiment")
    app.see("finished of 100 samples").click("Cancel").finish()
    app.see("Cancelled after").see("finished of 100 samples").see("scored on the 10 rows not drawn").see("Sample 1:")
