"""How the time and memory of reading a file grow with its size, beside pandas' time for the same file."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import Bounds, mean_seconds, measure
from engine import read_samples
from engine.tables import Options, read_arcs

_REPEATS, _CAP = 3, 300
_SHAPES = {
    "clean.csv": [(5_000, 100), (50_000, 100)],
    "dated.csv": [(5_000, 100), (50_000, 100)],
    "european.csv": [(5_000, 100), (50_000, 100)],
    "book.xlsx": [(500, 100), (5_000, 100)],
    "city.csv": [(100, 9_900), (100, 99_000)],
    "arcs.csv": [(9_900, 3), (99_000, 3)],
}


def _arcs(count: int) -> list[str]:
    return [f"{arc // 4}->{arc // 4 + arc % 4 + 1}" for arc in range(count)]


def _write(path: Path, rows: int, columns: int) -> Path:
    costs = np.random.default_rng(0).uniform(0, 100, (rows, columns)).round(2)
    table = pd.DataFrame(costs, pd.date_range("2000-01-01", periods=rows, freq="h", name="date"), _arcs(columns))
    if path.name == "arcs.csv":
        path.write_text("arc,from,to\n" + "".join(f"{arc},{arc.replace('->', ',')}\n" for arc in _arcs(rows)))
    elif path.name == "book.xlsx":
        table.to_excel(path)
    elif path.name == "european.csv":
        table.to_csv(path, sep=";", float_format=lambda cost: f"{cost:.2f} €".replace(".", ","))
    elif path.name == "dated.csv":
        table.to_csv(path)
    else:
        np.savetxt(path, costs, "%.2f", ",", header=",".join(table.columns), comments="")
    return path


def _ours(path: Path, rows: int, columns: int) -> list[Bounds]:
    if path.name == "arcs.csv":
        assert len(read_arcs(path.read_bytes(), Options(), _arcs(rows))[0]) == rows
    else:
        assert read_samples(path).shape == (rows, columns)
    return []


def _theirs(path: Path, rows: int, _: int) -> list[Bounds]:
    """pandas is told the separator, and leaves amounts with a currency sign as text."""
    if path.suffix == ".xlsx":
        assert len(pd.read_excel(path, engine="calamine")) == rows
    else:
        assert len(pd.read_csv(path, sep=";" if path.name == "european.csv" else ",")) == rows
    return []


def reading() -> Iterator[list[str]]:
    yield ["File", "Rows × columns", "File, MB", "Seconds", "pandas, seconds", "Memory, MB"]
    readers: list[Callable[[Path, int, int], list[Bounds]]] = [_ours, _theirs]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as other:
        for name, shapes in _SHAPES.items():
            tiny = _write(Path(other, name), 5, 3), 5, 3
            for shape in shapes:
                path = _write(Path(folder, name), *shape)
                ours, theirs = (
                    [measure(partial(read, path, *shape), _CAP, partial(read, *tiny)) for _ in range(_REPEATS)]
                    for read in readers
                )
                size, memory = path.stat().st_size / 1e6, max(run.peak_bytes - run.start_bytes for run in ours) / 1e6
                seconds = [f"{mean_seconds(runs):.2f}" for runs in (ours, theirs)]
                yield [name, f"{shape[0]:,} × {shape[1]:,}", f"{size:.1f}", *seconds, f"{memory:.0f}"]
