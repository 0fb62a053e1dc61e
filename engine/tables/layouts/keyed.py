"""Reading a table with a row for each element or node, and checking its cells."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.checks.errors import InputError
from engine.checks.names import find_names, label, listing, loose, match_names
from engine.tables.detect.body import Body, filtered
from engine.tables.detect.decimals import read_numbers
from engine.tables.detect.records import find_records, known_cells
from engine.tables.detect.roles import Role, assign_roles
from engine.tables.formats.cells import EMPTY, MISSING, NUMBER, Floats, Mask, matches
from engine.tables.formats.source import open_grid
from engine.tables.options import Options
from engine.tables.report import Report, TableError

_NO_LABEL = r"(?i)^(n/a|nan|null|<na>|#.*|-+|\?+|…)$"
_RESPELLED = r"[eE][-+]|,00?$|[０-９]"
"""How spreadsheets rewrite the node 66, besides 66.0."""


def open_keyed(
    data: bytes, options: Options, report: Report, roles: Sequence[Role], known: Sequence[str]
) -> tuple[Body, list[int], dict[str, int]]:
    """The table, its open columns, and the column for the first role if its `known` names give it away."""
    grid = open_grid(data, options, report)
    cells = known_cells(grid, known)
    if len(grid.kinds) <= 10 and _lies_on_its_side(cells & (grid.kinds != NUMBER)) and report.header_row is None:
        grid, cells = grid.flip(), cells.T
        report.notes.append("The names stand in a row, so the table was read on its side: its columns count as rows.")
    body = filtered(find_records(grid, roles, cells, options, report))
    columns = body.open_columns()

    def evidence(column: int) -> tuple[int, bool]:
        rows = body.rows[cells[body.rows, column]]
        return len(grid.coded(rows, column)[1]), roles[0].rank(body.header[column]) is not None

    free = [
        at
        for at in columns
        if not any(role.rank(body.header[at]) for role in roles[1:]) or roles[0].rank(body.header[at])
    ]
    best = max(free, key=evidence, default=None)
    return body, columns, {roles[0].name: best} if best is not None and evidence(best)[0] else {}


def _lies_on_its_side(names: Mask) -> bool:
    """Whether the names stand side by side in one row, as they do in the samples."""
    return bool(names.any(axis=1).sum() == 1 and names.sum() > 1)


def read_keyed(
    data: bytes,
    options: Options,
    report: Report,
    roles: Sequence[Role],
    known: Sequence[str],
    what: str,
    among: str = "the samples",
) -> dict[str, dict[str, Any]]:
    """For each role but the first, its value by name. Every `known` name must have a row."""
    body, columns, evident = open_keyed(data, options, report, roles, known)
    found = assign_roles(body, columns, roles, evident)
    return keyed_values(
        body, columns, roles[1:], found, body.grid.names(body.rows, found[roles[0].name]), known, what, among
    )


def keyed_values(
    body: Body,
    columns: Sequence[int],
    roles: Sequence[Role],
    found: Mapping[str, int],
    names: Sequence[str],
    known: Sequence[str],
    what: str,
    among: str = "the samples",
) -> dict[str, dict[str, Any]]:
    body.leave_out("not needed", [column for column in columns if column not in found.values()])
    body, keys = match_rows(body, names, known, what, among)
    numeric = [role.name for role in roles if role.numeric and role.name in found]
    values = dict(zip(numeric, numbers(body, [found[role] for role in numeric]).T.tolist(), strict=True))
    values |= {role.name: labels(body, found[role.name]) for role in roles if not role.numeric and role.name in found}
    return {role: dict(zip(keys, column, strict=True)) for role, column in values.items()}


def match_rows(
    body: Body, names: Sequence[str], known: Sequence[str], what: str, among: str = "the samples"
) -> tuple[Body, list[str]]:
    """The body and each row's known name. Rows for other names are refused, or dropped with missing="drop-rows"."""
    if "" in names and body.options.missing != "drop-rows":
        raise InputError(f"Row {body.rows[names.index('')] + 1} of {what} has no name.")
    matched = np.array([position is not None for position in find_names(names, known)])
    kept = [name for name, is_known in zip(names, matched, strict=True) if is_known]
    if not matched.all() and body.options.missing != "drop-rows":
        try:
            match_names(names, known, what, among=among)
        except InputError as error:
            remedy = {"drop-rows": "Leave out the rows for these names"} if len(kept) >= len(known) else {}
            raise TableError(str(error), remedy) from None
    body.report.leave_out_rows(f"not in {among}", body.rows[~matched])
    return body.only(matched), [
        known[position] for position in match_names(kept, known, what, among=among, complete=True)
    ]


def numbers(body: Body, columns: Sequence[int], blank: Mapping[int, float] | None = None) -> Floats:
    """The numbers in these columns. An empty cell is refused, unless `blank` says what it means in its column."""
    if not columns:
        return np.empty((len(body.rows), 0))
    values = read_numbers(body, columns)
    if blank:
        values = np.where(body.kinds[:, columns] == EMPTY, [blank.get(at, np.nan) for at in columns], values)
    if np.isnan(values).any():
        at, position = divmod(int(np.isnan(values).argmax()), len(columns))
        raise InputError(f"A number is needed, but {body.fault(at, columns[position])}.")
    return values


def labels(body: Body, column: int) -> list[str]:
    """The nodes, groups, agents or tasks in this column."""
    absent = (body.kinds[:, column] == EMPTY) | (
        (body.kinds[:, column] == MISSING) & matches(body.grid.strings(body.rows, column), _NO_LABEL)
    )
    if absent.any():
        raise InputError(f"A name is needed, but {body.fault(int(absent.argmax()), column)}.")
    names, values = body.grid.names(body.rows, column), body.grid.either(body.rows, column)
    respelled = matches(body.grid.strings(body.rows, column), _RESPELLED) & (values % 1 == 0)
    spelled = {name: label(name) for name in set(names)}
    return [
        str(int(value)) if whole else spelled[name] for name, value, whole in zip(names, values, respelled, strict=True)
    ]


def report_respelled(names: list[str], taken_as: list[str], report: Report) -> None:
    if merged := {name: one for name, one in zip(names, taken_as, strict=True) if name != one}:
        pairs = listing(f"{name}' as '{one}" for name, one in merged.items())
        report.assumptions.append(f"Some names differ only in case or spaces, and were taken as one: {pairs}.")


def one_spelling(names: list[str], report: Report) -> list[str]:
    """Labels that differ only in case, spaces or Unicode form become one, and the report says so.

    Single letters stay apart: a network may well have nodes a and A.
    """
    first: dict[str, str] = {}
    spelled = {name: first.setdefault(loose(name), name) if len(name) > 1 else name for name in dict.fromkeys(names)}
    same = [spelled[name] for name in names]
    report_respelled(names, same, report)
    bare: dict[str, str] = {}
    if alike := [
        (name, one)
        for name in dict.fromkeys(same)
        if (one := bare.setdefault(name.strip(".,;:*").lstrip("0"), name)) != name
    ]:
        report.assumptions.append(f"{listing(alike[0])} were taken as two names. If they are one, correct the file.")
    odd = [name for name in dict.fromkeys(same) if not name.isdigit()]
    if 0 < 2 * len(odd) < len(set(same)) and any(re.search(r"\d", name) for name in odd):
        report.assumptions.append(
            f"Most names are numbers, but not {listing(odd)}. If that is a slip, correct the file."
        )
    return same
