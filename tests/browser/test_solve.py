"""The Solve and Guide pages."""

from itertools import combinations

import highspy
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.tour


def test_a_result_is_stale_while_an_input_differs(app):
    app.finish().go("Solve").see("Side by side").miss("Stale.")
    app.fill("Tail share", 20).see("Changed since this ran: tail share.").see("At tail share 10%")
    app.go("Guide").go("Solve").see("Stale.")
    expect(app.field("Tail share")).to_have_value("20")
    app.fill("Tail share", 10).miss("Stale.")


def test_the_papers_methods_with_their_reasons_figures_and_models(app, tmp_path):
    app.finish().go("Solve").unfold("More methods").see("needs the unrestricted support")
    expect(app.keyed("method-cardinality").locator("input")).to_be_disabled()

    app.fill("Tail share", 9)  # 2.7 of the 30 rows, and row generation needs a whole number.
    expect(app.keyed("method-row-generation").locator("input")).to_be_disabled()
    app.click("Use α = 6.667%")
    expect(app.field("Tail share")).to_have_value("6.66666666667")

    app.press("Distorted sample").press("One-piece MILP").click("Solve").finish()
    rows = app.table("side-by-side")
    assert len(rows) == 6
    assert rows["One-piece MILP"]["Worst-case CVaR"] == rows["Robust optimum"]["Worst-case CVaR"]
    for method, shown in [
        ("Row generation", "bounds, round by round"),
        ("Sample optimum", "The tail holds 2 rows. Every better row has weight 0."),
        ("Mean optimum", "min(N, 1/α)"),
        ("Distorted sample", "Guaranteed ratio to the best worst-case CVaR"),
    ]:
        app.page.get_by_role("tab", name=method, exact=True).click()
        app.see(shown)

    app.click("Download a model")
    name, model = app.download("MPS", within=app.keyed("model-compact"))
    app.page.keyboard.press("Escape")
    (tmp_path / name).write_bytes(model)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / name))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(float(rows["Robust optimum"]["Worst-case CVaR"]), rel=1e-3)

    app.unfold("Distorted sample's variants").fill("c, from 1 up", 1).see("options of Distorted sample have changed")
    app.click("Solve").finish().see("no bound or ratio is proven")
    app.page.get_by_role("tab", name="Distorted sample", exact=True).click()
    app.miss("Gap proven by this run alone")
    assert len({row["Lower bound"] for row in app.table("side-by-side").values()}) == 1


def test_held_out_rows_warn_above_the_fold_and_all_rows_are_a_click_away(open_app, tmp_path):
    losses = pd.DataFrame(np.random.default_rng(1).normal(size=(600, 8)).round(2), columns=list("abcdefgh"))
    losses[480:] *= 3
    losses.to_csv(tmp_path / "losses.csv", index=False)
    app = open_app(address="samples").upload("Samples file", tmp_path / "losses.csv")
    app.go("problem").fill("How many", 2).go("solve").fill("Radius", 0).click("Solve").finish()
    app.see("Choose 2 of 8").see("more than the worst case").see("used only 480 of your 600 rows")
    expect(app.keyed("headline-decision")).to_be_in_viewport(ratio=1)

    app.click("Use all rows").finish().miss("held-out rows").miss("Stale.")
    best = min(losses[list(pair)].sum(axis=1).nlargest(60).mean() for pair in combinations(losses, 2))
    assert float(app.table("side-by-side")["Robust optimum"]["Worst-case CVaR"]) == pytest.approx(best, rel=1e-4)

    app.unfold("More methods").click("Use a box")
    expect(app.keyed("method-distorted").locator("input")).to_be_enabled()


def test_the_guides_example_and_calculator_give_the_figures_worked_by_hand(app):
    app.go("Guide").see("At radius 2, take the motorway")
    assert [row["Worst-case CVaR"] for row in app.table("two-roads").values()] == ["35", "38"]
    app.main.get_by_role("slider").press("End")
    app.see("At radius 8, take the back road")

    app.fill("Elements n", 2).fill("Rows N", 100)
    expect(app.main.get_by_test_id("stMetricValue")).to_have_text("0.1731")  # The root of log(20) / 100.
    app.fill("Exponent a", 1).see("must be above 1")
