import pytest
from streamlit.testing.v1 import AppTest

from engine.checks import limits


def page():
    from dashboard.session.workspace import study_file
    from dashboard.views.share import _download
    from tests.roads import roads, work_of

    _download("Save", lambda: study_file(roads()), "study.json", work_of(roads()))


@pytest.mark.parametrize(("limit", "errors", "downloads"), [(100, 1, 0), (1000, 0, 1)])
def test_a_file_near_the_limit_is_made_first_so_that_its_refusal_can_be_shown(monkeypatch, limit, errors, downloads):
    monkeypatch.setattr(limits, "FILE_BYTES", limit)
    app = AppTest.from_function(page, default_timeout=60).run()
    assert not app.get("download_button")
    app.button[0].click().run()
    assert (len(app.error), len(app.get("download_button"))) == (errors, downloads)
