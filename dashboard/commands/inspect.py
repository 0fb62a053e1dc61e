"""`tailwise inspect FILE`: show how a samples file is read."""

import argparse
import json
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from engine.checks.errors import InputError

_PREVIEW_ROWS = 5


def add_parser(subparsers: Any) -> None:
    from engine.tables import LAYOUTS, MISSING

    parser = subparsers.add_parser(
        "inspect",
        help="show how a samples file is read",
        description="Show how a samples file is read. What was done goes to standard error; each option overrides it.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="a CSV, xlsx, xls, ods or Parquet file")
    add("--json", action="store_true", help="print the elements and rows as JSON, as a study's samples")
    add("--layout", choices=LAYOUTS, help="how the costs are arranged (default: wide, a column per element)")
    add("--sheet", help="a workbook's sheet")
    add("--missing", choices=MISSING, help="what to do about missing or mistyped costs (default: refuse)")
    add("--encoding", help="such as utf-8, cp1252 or cp932")
    add("--separator", help="a character, or comma, semicolon, tab, pipe, space or none")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--header-row", type=int, metavar="ROW", help="the header's row, from 1, or 0 for none")
    add("--day-first", action=argparse.BooleanOptionalAction, help="whether 01/02/2026 is in February (hourly layout)")
    add("--column", action="append", dest="columns", metavar="ROLE=NAME", help="a role's column, such as cost=Price")
    add("--drop-column", action="append", dest="drop_columns", metavar="NAME", help="leave out a column or an element")
    add("--keep-column", action="append", dest="keep_columns", metavar="NAME", help="read a column as costs after all")
    add("--drop-rows", metavar="ROWS", help="leave out rows, such as 3,7-9")
    add("--keep-rows", metavar="ROWS", help="read rows as observations after all")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from dashboard.text import count
    from engine.tables import Options, TableError, parse_samples, read_bytes

    given = {option.name: getattr(args, option.name) for option in fields(Options)}
    options = Options(**{name: _value(name, value) for name, value in given.items() if value is not None})
    try:
        frame, report = parse_samples(read_bytes(args.file), options)
    except TableError as error:
        read_as = "; ".join(f"{name.lower()}: {value}" for name, value in error.report.settings().items())
        message = str(error).replace("(drop-", "(--missing drop-")
        raise InputError(f"{message} (Read with {read_as}.)" if read_as else message) from None
    print("\n".join(report.lines()), file=sys.stderr)
    if args.json:
        print(json.dumps({"elements": list(frame.columns), "rows": frame.to_numpy().tolist()}))
    else:
        print(f"{count(len(frame), 'observation')} of {count(frame.shape[1], 'element')}\n")
        print(frame.to_string(max_rows=2 * _PREVIEW_ROWS, max_cols=8, float_format="{:.12g}".format))
    return 0


def _value(name: str, given: Any) -> Any:
    """An argument as `Options` takes it."""
    from engine.tables import DECIMALS, SEPARATORS, row_numbers

    if name in ("drop_rows", "keep_rows"):
        return row_numbers(given)
    if name == "columns":
        if not all("=" in pair for pair in given):
            raise InputError("--column takes a role and a column's name, such as --column cost=Price.")
        return dict(pair.split("=", 1) for pair in given)
    if name in ("separator", "decimal"):
        signs = SEPARATORS if name == "separator" else DECIMALS
        return next((sign for sign, word in signs.items() if word == given), given)
    return given
