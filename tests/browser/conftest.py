"""One server and one browser for the whole run. Each test gets tabs, and so sessions, of its own."""

import os

import pytest

from tests.browser.driver import App, Server, chromium, find_chromium, keep_warm


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        reason = "No Chromium found: install it, or set TAILWISE_CHROMIUM to its path."
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with Server() as running:
        keep_warm(browser, running)
        yield running


@pytest.fixture
def open_app(browser, server):
    """Opens tabs. Every test also checks that nothing left localhost and that the server logged no traceback."""
    tabs, logged = [], len(server.log())

    def open_tab(**options):
        tabs.append(App.open(browser, server, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.close()
    assert [url for tab in tabs for url in tab.outside] == []
    assert "Traceback" not in server.log()[logged:], server.log()[logged:]


@pytest.fixture
def app(open_app):
    """A new tab, on the home page."""
    return open_app()
