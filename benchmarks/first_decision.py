"""`python -m benchmarks.first_decision`: how soon the Solve page shows a route through a large grid of streets.

The map's time is processor time for its layout and figure. The others run in Chromium, from the click on Solve. The
way to that page starts a recommendation, so each size is timed with that job stopped, and then right beside it.
"""

import argparse
import importlib
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.instances import grid
from benchmarks.tables import Table, show
from dashboard.charts.decisions import decision_picture

_SIGHTS = {
    "Route in words": "/Take the route/.test(document.body.innerText)",
    "Route on the map": "document.querySelectorAll('.st-key-chart-decision-picture .js-line').length > 1",
    "First gap": "/Gap [0-9]|Proven/.test(document.body.innerText)",
}


def _stop_recommending(app: Any) -> None:
    """The job may end by itself at any moment, so its button is found and clicked in one step."""
    stop = app.keyed("stop-recommend").get_by_role("button")
    stop.evaluate_all("buttons => buttons.forEach(button => button.click())")
    stop.wait_for(state="detached")


def _times(sides: list[int]) -> Table:
    driver, saved = (importlib.import_module(f"tests.browser.{name}") for name in ("driver", "saved"))
    yield ["Arcs", "Recommendation", *(f"{what}, s" for what in ("Map", *_SIGHTS))]
    with driver.Server() as server, driver.chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for other, side in product(("stopped", "running"), sides):
            study = grid(0, side)
            study = study.replace(samples=study.samples.round(3))
            began = time.process_time()
            decision_picture(study, ()).to_json()
            seconds = [time.process_time() - began]
            app = saved.open_study(driver.App.open(browser, server).finish(), Path(folder), study).go("solve")
            app.keyed("chart-decision-picture").locator(".js-line").first.wait_for()
            if other == "stopped":
                _stop_recommending(app)
                driver.wait_until(lambda: not server.is_working(), "the workers rest")
            solve = app.main.get_by_role("button", name="Solve")
            solve.hover()
            began = time.perf_counter()
            solve.click()
            for sight in _SIGHTS.values():
                app.page.wait_for_function(sight, polling=50)
                seconds.append(time.perf_counter() - began)
            yield [f"{len(study.elements):,}", other, *(f"{each:.2f}" for each in seconds)]
            _stop_recommending(app.finish())
            app.close()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.first_decision", description=__doc__)
    parser.add_argument("--sides", type=int, nargs="+", default=[50, 100, 158], help="nodes along a side of the grid")
    show(_times(parser.parse_args().sides))


if __name__ == "__main__":
    main()
