"""What holds for every test."""

import os
import sys

import pytest

os.environ["TAILWISE_AUTOSAVE"] = "off"


@pytest.fixture(autouse=True)
def _own_main_module():
    """Streamlit leaves a page's script as `__main__`, and a process that a later test spawns would run it."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main
