"""Getting a saved file into the dashboard, and looking at what comes out of it."""

import contextlib
import io

import pandas as pd
from playwright.sync_api import expect

from dashboard.session.workspace import study_file


def open_file(app, path):
    return app.go("Share").upload("A workspace or a study", path).click("Open it").see("Opened")


def open_study(app, folder, study):
    (folder / "study.json").write_bytes(study_file(study))
    return open_file(app, folder / "study.json")


def table_in(download):
    return pd.read_csv(io.BytesIO(download[1]))


@contextlib.contextmanager
def offline(browser, folder, download):
    """A downloaded HTML file, opened with the network off. It must draw, ask for nothing and raise no error."""
    path = folder / download[0]
    path.write_bytes(download[1])
    with browser.new_context(offline=True) as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(path.as_uri())
        expect(page.locator("figure:not(:has(.main-svg))")).to_have_count(0)
        yield page
        assert page.locator("a[href], [data-title*=Share]").count() == 0
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        assert errors == []
