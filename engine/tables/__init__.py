"""Reading users' tables as they really save them, and writing tables that are safe to open.

Bytes become a `Grid` of classified cells (`source`), the table is found in it as a `Body` (`observations` for samples,
`records` for the rest), and the body becomes plain data (`samples`, `fields`). A `Report` says what was done.
"""

from engine.tables.detect.dates import row_dates, runs_backwards
from engine.tables.formats.encoding import CODE_PAGES, decode_text
from engine.tables.formats.source import read_bytes
from engine.tables.layouts.fields import (
    read_arcs,
    read_bounds,
    read_coordinates,
    read_groups,
    read_pairs,
    read_weights,
)
from engine.tables.layouts.matrices import read_constraints, read_shape
from engine.tables.layouts.naming import groups_in_names, links_in_names, pairs_grid, pairs_in_names
from engine.tables.options import LAYOUTS, MISSING, Options, row_numbers
from engine.tables.report import ASKED, DECIMALS, SEPARATORS, Report, TableError
from engine.tables.samples import parse_samples, read_samples
from engine.tables.write import to_csv

__all__ = [
    "ASKED",
    "CODE_PAGES",
    "DECIMALS",
    "LAYOUTS",
    "MISSING",
    "SEPARATORS",
    "Options",
    "Report",
    "TableError",
    "decode_text",
    "groups_in_names",
    "links_in_names",
    "pairs_grid",
    "pairs_in_names",
    "parse_samples",
    "read_arcs",
    "read_bounds",
    "read_bytes",
    "read_constraints",
    "read_coordinates",
    "read_groups",
    "read_pairs",
    "read_samples",
    "read_shape",
    "read_weights",
    "row_dates",
    "row_numbers",
    "runs_backwards",
    "to_csv",
]
