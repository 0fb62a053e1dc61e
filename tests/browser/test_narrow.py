"""A window as narrow as a phone's."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.tour


def test_the_way_to_the_pages_is_named_and_no_example_is_cut_off(open_app):
    app = open_app(width=420, height=800).finish()
    expect(app.page.get_by_test_id("stExpandSidebarButton")).to_be_visible()
    label = app.page.get_by_test_id("stExpandSidebarButton").evaluate("b => getComputedStyle(b, '::after').content")
    assert "Settings" in label
    expect(app.main.get_by_text("Crews and jobs", exact=True)).to_be_in_viewport(ratio=1)
    assert app.main.evaluate("main => main.scrollWidth <= main.clientWidth")
