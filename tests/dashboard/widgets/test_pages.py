import importlib

from dashboard.widgets.pages import PAGES, STEPS, pages_of

RELEASED = "home samples problem support solve compare explain validate whatif experiments share guide"


def test_every_released_address_is_still_a_page():
    assert set(RELEASED.split()) <= PAGES.keys()
    assert all(callable(importlib.import_module(f"dashboard.views.{name}").show) for name in PAGES)


def test_every_page_can_be_reached_from_the_steps():
    assert {name for step in STEPS for name in pages_of(step)} | {"home", "guide"} == PAGES.keys()
    assert all(map(pages_of, STEPS))
