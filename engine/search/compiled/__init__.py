"""The inner loops of hard searches, compiled by Numba.

Easy studies never come here. Importing Numba takes most of a second, and the first use after installing takes some
more to compile. So that is done on a thread, while the search stays free to stop.

Numba keeps the machine code in `__pycache__`, and looks only at a function's own file to see whether that is stale. So
change `zero_one` and `routes` whenever `simplex` changes.
"""

import importlib
import threading
from concurrent.futures import Future
from types import ModuleType

from engine.run import Run

_loading: dict[str, Future[ModuleType]] = {}
_lock = threading.Lock()


def load(name: str, run: Run) -> ModuleType:
    """The module of this name here, ready to call. Raises StoppedError if the run stops first."""
    with _lock:
        if name not in _loading:
            _loading[name] = Future()
            threading.Thread(target=_import, args=(name, _loading[name])).start()
    while True:
        try:
            return _loading[name].result(timeout=0.05)
        except TimeoutError:
            run.check()


def _import(name: str, loaded: Future[ModuleType]) -> None:
    try:
        loaded.set_result(importlib.import_module(f"{__name__}.{name}"))
    except Exception as error:
        loaded.set_exception(error)
