import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from engine import Selection, Study
from tests.browser.saved import offline, open_study, table_in

pytestmark = pytest.mark.quick

NAME = "=<b>a</b> %{y} #000001"
EXACT_BLUE = (11, 116, 209)


def test_a_chart_on_a_dark_page_exports_in_four_formats_with_its_names_as_text(open_app, browser, tmp_path):
    samples = pd.DataFrame({NAME: np.arange(101.0), "66": 500 + np.arange(101.0)})
    app = open_study(open_app(dark=True), tmp_path, Study(samples, Selection(1)))
    chart = app.go("solve").click("Solve").finish().go("whatif").keyed("chart-whatif-picture")
    expect(chart.locator(".xtick")).to_have_text([NAME, "66"])

    name, png = app.download("PNG", within=chart)
    pixels = np.array(Image.open(io.BytesIO(png)).convert("RGBA"))
    assert (name, pixels.shape[1]) == ("whatif-picture.png", 2200)
    assert pixels[0, 0].tolist() == [255] * 4
    assert (pixels[..., :3] == EXACT_BLUE).all(axis=2).sum() > 1000
    assert (pixels[:120, :, :3] < 70).all(axis=2).sum() > 1000, "the title is in dark ink"

    svg = ElementTree.fromstring(app.download("SVG", within=chart)[1])
    texts = {"".join(text.itertext()) for text in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {"The chosen elements among the rest", NAME, "66", "Cost", "Chosen"} <= texts
    assert any(text.startswith("Over 101 sample rows") for text in texts)

    table = table_in(app.download("CSV", within=chart))
    assert table[["Element", "Chosen", "Median", "95%"]].to_numpy().tolist() == [
        [f"'{NAME}", 1, 50, 95],
        ["66", 0, 550, 595],
    ]

    with offline(browser, tmp_path, app.download("HTML", within=chart)) as page:
        expect(page.locator(".xtick")).to_have_text([NAME, "66"])
        expect(page.locator("path.box")).to_have_count(2)
        expect(page.locator("figcaption")).to_contain_text("Over 101 sample rows")
