"""How the time and memory of reading a samples file grow with its rows."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import Bounds, mean_seconds, measure
from engine import read_samples

_ELEMENTS, _REPEATS, _CAP = 100, 3, 300
_ROWS = {"clean.csv": (900, 9_000, 90_000), "european.csv": (900, 9_000, 90_000), "book.xlsx": (900, 9_000)}


def _write(path: Path, rows: int) -> Path:
    costs = np.random.default_rng(0).uniform(0, 1000, (rows, _ELEMENTS)).round(2)
    table = pd.DataFrame(costs, pd.date_range("2000-01-01", periods=rows, name="date")).add_prefix("item ")
    if path.suffix == ".xlsx":
        table.to_excel(path)
    elif path.stem.endswith("european"):
        table.to_csv(path, sep=";", float_format=lambda cost: f"{cost:.2f} €".replace(".", ","))
    else:
        table.to_csv(path)
    return path


def _read(path: Path, rows: int) -> list[Bounds]:
    assert read_samples(path).shape == (rows, _ELEMENTS)
    return []


def reading() -> Iterator[list[str]]:
    yield ["File", f"Rows × {_ELEMENTS}", "File, MB", "Seconds", "Memory, MB"]
    with tempfile.TemporaryDirectory() as folder:
        for name, sizes in _ROWS.items():
            warm_up = partial(_read, _write(Path(folder, f"tiny-{name}"), 5), 5)
            for rows in sizes:
                path = _write(Path(folder, name), rows)
                runs = [measure(partial(_read, path, rows), _CAP, warm_up) for _ in range(_REPEATS)]
                size, memory = path.stat().st_size / 1e6, max(run.peak_bytes - run.start_bytes for run in runs) / 1e6
                yield [name, f"{rows:,}", f"{size:.1f}", f"{mean_seconds(runs):.2f}", f"{memory:.0f}"]
