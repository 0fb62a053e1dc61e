"""`python -m benchmarks.first_decision`: how soon the Solve page shows a route through a large grid of streets.

The map's time is processor time for its layout and figure. The others run in Chromium, from the click on Solve.
"""

import argparse
import importlib
import tempfile
import time
from pathlib import Path

from benchmarks.instances import grid
from dashboard.charts.decisions import decision_picture

_SIGHTS = {
    "Route in words": "/Take the route/.test(document.body.innerText)",
    "Route on the map": "document.querySelectorAll('.st-key-chart-decision-picture .js-line').length > 1",
    "First gap": "/Gap [0-9]|Proven/.test(document.body.innerText)",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.first_decision", description=__doc__)
    parser.add_argument("--sides", type=int, nargs="+", default=[50, 100, 158], help="nodes along a side of the grid")
    sides = parser.parse_args().sides
    driver, saved = (importlib.import_module(f"tests.browser.{name}") for name in ("driver", "saved"))
    print(f"| Arcs | Map, s | {' | '.join(f'{sight}, s' for sight in _SIGHTS)} |\n{'| --- ' * (2 + len(_SIGHTS))}|")
    with driver.Server() as server, driver.chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for side in sides:
            study = grid(0, side)
            study = study.replace(samples=study.samples.round(3))
            began = time.process_time()
            decision_picture(study, ()).to_json()
            seconds = [time.process_time() - began]
            app = saved.open_study(driver.App.open(browser, server).finish(), Path(folder), study).go("solve")
            app.keyed("chart-decision-picture").locator(".js-line").first.wait_for()
            solve = app.main.get_by_role("button", name="Solve")
            solve.hover()
            began = time.perf_counter()
            solve.click()
            for sight in _SIGHTS.values():
                app.page.wait_for_function(sight, polling=50)
                seconds.append(time.perf_counter() - began)
            print(f"| {len(study.elements):,} | {' | '.join(f'{each:.2f}' for each in seconds)} |", flush=True)
            if (cancel := app.keyed("cancel-solve").get_by_role("button")).count():
                cancel.click()
            app.finish().close()


if __name__ == "__main__":
    main()
