"""How the time and memory of reading a samples file grow with its rows: `python -m benchmarks.reading`.

Each file is read in a fresh process. The time is the best of three; the memory is the peak above that of the imports.
"""

import multiprocessing
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from engine import read_samples

ELEMENTS = 100
ROWS = {"clean.csv": (900, 9_000, 90_000), "european.csv": (900, 9_000, 90_000), "book.xlsx": (900, 9_000)}


def write(path: Path, rows: int) -> None:
    costs = np.random.default_rng(0).uniform(0, 1000, (rows, ELEMENTS)).round(2)
    table = pd.DataFrame(costs, pd.date_range("2000-01-01", periods=rows, name="date")).add_prefix("item ")
    if path.suffix == ".xlsx":
        table.to_excel(path)
    elif path.stem == "european":
        table.to_csv(path, sep=";", float_format=lambda cost: f"{cost:.2f} €".replace(".", ","))
    else:
        table.to_csv(path)


def measure(path: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    read_samples(path)
    done.set()
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        read_samples(path)
        seconds.append(time.perf_counter() - start)
    return min(seconds), (max(sizes) - sizes[0]) / 1e6


def main() -> None:
    print("| File | Rows × 100 | File, MB | Seconds | Memory, MB |\n| --- | ---: | ---: | ---: | ---: |")
    fresh = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, fresh:
        for name, sizes in ROWS.items():
            for rows in sizes:
                write(path := Path(folder, name), rows)
                seconds, memory = fresh.submit(measure, path).result()
                print(
                    f"| {name} | {rows:,} | {path.stat().st_size / 1e6:.1f} | {seconds:.2f} | {memory:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
