"""What holds for every test."""

import os
import signal
import sys

import pytest

os.environ["TAILWISE_AUTOSAVE"] = "off"
# A shell starts a background command with Ctrl+C ignored, and the tests that press it need it heard.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _own_main_module():
    """Streamlit leaves a page's script as `__main__`, and a process that a later test spawns would run it."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main
