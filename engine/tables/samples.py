"""Reading a table of past costs, in any of its layouts."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from engine.checks.names import match_names
from engine.tables.detect.body import Body
from engine.tables.detect.observations import find_observations
from engine.tables.formats.source import open_grid, read_bytes
from engine.tables.layouts.costs import Costs
from engine.tables.layouts.hourly import read_hourly
from engine.tables.layouts.long import read_long
from engine.tables.layouts.wide import read_transposed, read_wide
from engine.tables.options import Options
from engine.tables.report import ASKED, Report, reporting

_LAYOUTS: dict[str, Callable[[Body], Costs]] = {
    "wide": read_wide,
    "transposed": read_transposed,
    "long": read_long,
    "hourly": read_hourly,
}


def read_samples(
    path: str | Path, layout: str = "wide", sheet: str | None = None, missing: str = "refuse", **options: Any
) -> pd.DataFrame:
    """The costs in a CSV, workbook or Parquet file: floats, a row per observation and a column per element.

    `layout` is "wide", "transposed", "long" or "hourly". `missing` is "refuse", "drop-rows" or "drop-elements".
    The other options override what is otherwise worked out: `encoding`, `separator`, `decimal`, `header_row`,
    `day_first`, `columns`, `drop_columns`, `keep_columns`, `drop_rows` and `keep_rows`.

    The frame's `attrs["notes"]` says what was done. Each guess about an ambiguous file is also a `UserWarning`.
    """
    settings = Options.from_keywords({"layout": layout, "sheet": sheet, "missing": missing, **options})
    frame, report = parse_samples(read_bytes(path), settings)
    frame.attrs["notes"] = tuple(report.lines())
    for guess in report.assumptions:
        warnings.warn(f"{Path(path).name}: {guess}", stacklevel=2)
    return frame


def parse_samples(data: bytes, options: Options, elements: Sequence[str] | None = None) -> tuple[pd.DataFrame, Report]:
    """The costs in a file's bytes, and how they were read. Test rows must have the samples' `elements`."""
    with reporting() as report:
        body = find_observations(open_grid(data, options, report), options, report)
        costs = _LAYOUTS[options.layout](body)
        # What isn't a column of the file may be an element: a row of it, or a value in a long table.
        found = body.find(options.drop_columns)
        others = [name for name, column in zip(options.drop_columns, found, strict=True) if column is None]
        dropped = match_names(others, costs.elements, "the columns to drop", among="the file")
        report.leave_out("element", ASKED, [costs.elements[element] for element in dropped])
        wanted = ~np.isin(np.arange(len(costs.elements)), dropped)
        if elements is None:
            return costs.frame(wanted, options.missing, report), report
        needed = np.isin(
            np.arange(len(wanted)), match_names(elements, costs.elements, "the samples", among="this file")
        )
        report.leave_out("element", "not in the samples", np.array(costs.elements, object)[wanted & ~needed].tolist())
        frame = costs.frame(wanted & needed, options.missing, report, all_elements=True)
        order = match_names(elements, list(frame.columns), "the samples", among="this file")
        return frame.iloc[:, order].set_axis(list(elements), axis="columns"), report
