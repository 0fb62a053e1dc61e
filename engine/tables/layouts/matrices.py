"""The tables with a column for each element: linear constraints, and an ellipsoid's shape."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.checks.errors import InputError
from engine.checks.names import find_names, loose, match_names
from engine.tables.detect.body import Body, leading_text
from engine.tables.detect.records import find_records, known_cells
from engine.tables.detect.roles import ELEMENT, Role, assign_roles
from engine.tables.formats.cells import ALMOST, EMPTY, NUMBER
from engine.tables.formats.source import open_grid
from engine.tables.layouts.keyed import labels, match_rows, numbers, one_spelling
from engine.tables.options import Options
from engine.tables.report import Report, reporting, spans

_NAME = Role("constraint", ("name", "rule", "row", "id", "label", "no", "nr"), required=False)
_SENSE = Role("sense", ("op", "operator", "relation", "sign", "direction", "comparison", "type"))
_RHS = Role("rhs", ("righthandside", "limit", "bound", "right", "b"), numeric=True)
_TERM = Role("element", ("variable", "item", "term"))
_COEFFICIENT = Role("coefficient", ("coef", "coeff", "factor", "weight", "value"), numeric=True)
_CENTER = Role("center", ("centre", "mean", "middle"), numeric=True, required=False)
_SENSES = {
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "le", "leq", "l", "atmost", "max"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "ge", "geq", "g", "atleast", "min"), ">="),
    **dict.fromkeys(("=", "==", "eq", "e", "exactly", "equals"), "="),
}


def read_constraints(data: bytes, options: Options, elements: Sequence[str]) -> tuple[list[dict[str, Any]], Report]:
    """Rows as a study file has them, from a column for each element or else from a row for each term."""
    with reporting() as report:
        body, columns, terms = _open(data, options, report, [_NAME, _SENSE, _RHS, _TERM, _COEFFICIENT], elements)
        _doubt_commented_rows(body)
        if not terms and any(_TERM.rank(name) for name in body.header):
            return _from_terms(body, columns, elements), report
        senses = [at for at in columns if all(loose(cell) in _SENSES for cell in body.grid.names(body.rows[:20], at))]
        found = assign_roles(body, columns, [_NAME, _SENSE, _RHS], {"sense": senses[0]} if len(senses) == 1 else {})
        terms = _terms(body, columns, found, terms, elements, "the constraints")
        values = numbers(body, [*terms, found["rhs"]], blank=dict.fromkeys(terms, 0.0))
        _doubt_lost_rows(body, list(terms))
        names = list(terms.values())
        return [
            {
                "terms": {names[at]: float(row[at]) for at in np.flatnonzero(row[:-1])},
                "sense": sense,
                "rhs": float(row[-1]),
            }
            for row, sense in zip(values, _senses(body, found["sense"]), strict=True)
        ], report


def _doubt_commented_rows(body: Body) -> None:
    marked = body.rows[body.grid.rows_matching("^(#(\\D|$)|//)", leading_text(body.grid))[body.rows]]
    if len(marked):
        body.report.assumptions.append(
            f"These rows begin like comments, but were read as constraints. If they are not, drop them: "
            f"{spans(marked + 1)}."
        )


def _doubt_lost_rows(body: Body, terms: list[int]) -> None:
    numbered = np.flatnonzero((body.grid.kinds[:, terms] == NUMBER).any(axis=1))
    lost = np.setdiff1d(numbered[numbered >= (body.report.header_row or 0)], body.rows)
    if len(lost):
        body.report.assumptions.append(
            f"These rows have numbers but no sense, so they were not read as constraints: {spans(lost + 1)}."
        )


def _from_terms(body: Body, columns: list[int], elements: Sequence[str]) -> list[dict[str, Any]]:
    """A constraint's sense and right-hand side may stand on any of its rows, or alike on all."""
    found = assign_roles(body, columns, [replace(_NAME, required=True), _TERM, _COEFFICIENT, _SENSE, _RHS])
    body.leave_out("not needed", [column for column in columns if column not in found.values()])
    values = numbers(body, [found["coefficient"], found["rhs"]], blank={found["rhs"]: np.inf})
    stated = body.kinds[:, found["sense"]] != EMPTY
    senses = np.full(len(stated), "", object)
    senses[stated] = _senses(body.only(stated), found["sense"])
    given = body.grid.names(body.rows, found["element"])
    members: dict[str, list[int]] = {}
    for at, name in enumerate(one_spelling(labels(body, found["constraint"]), body.report)):
        members.setdefault(name, []).append(at)
    constraints = []
    for name, rows in members.items():
        sense, rhs = set(senses[rows]) - {""}, set(values[rows, 1].tolist()) - {np.inf}
        if len(sense) != 1 or len(rhs) != 1:
            raise InputError(
                f"The constraint '{name}' needs one sense and one right-hand side, the same on all its rows."
            )
        positions = match_names([given[at] for at in rows], elements, f"the constraint '{name}'")
        terms = {elements[position]: float(values[at, 0]) for position, at in zip(positions, rows, strict=True)}
        constraints.append({"terms": terms, "sense": sense.pop(), "rhs": rhs.pop()})
    return constraints


def read_shape(data: bytes, options: Options, elements: Sequence[str]) -> tuple[dict[str, Any], Report]:
    """An ellipsoid's "shape" by element and element, and its "center" if the table has that column."""
    with reporting() as report:
        body, columns, terms = _open(data, options, report, [ELEMENT, _CENTER], elements)
        found = assign_roles(body, columns, [ELEMENT, _CENTER])
        terms = _terms(body, columns, found, terms, elements, "the shape's header")
        match_names(terms.values(), elements, "the shape's header", complete=True)
        body, names = match_rows(body, body.grid.names(body.rows, found["element"]), elements, "the shape")
        values = numbers(body, [*terms, found["center"]] if "center" in found else list(terms)).tolist()
        rows = dict(zip(names, values, strict=True))
        center = {"center": {name: row[-1] for name, row in rows.items()}} if "center" in found else {}
        return {
            "shape": {name: dict(zip(terms.values(), row, strict=False)) for name, row in rows.items()},
            **center,
        }, report


def _open(
    data: bytes, options: Options, report: Report, roles: list[Role], elements: Sequence[str]
) -> tuple[Body, list[int], dict[int, str]]:
    """The table, its columns that are not headed by an element, and those that are."""
    grid = open_grid(data, options, report)
    known = known_cells(grid, elements)
    if _SENSE in roles:  # A row with a sense is a constraint, even one called "Total weight".
        known |= known_cells(grid, [*_SENSES, "<", ">"]) & ((grid.kinds != EMPTY).sum(axis=1) > 2)[:, None]
    body = find_records(grid, roles, known, options, report)
    if not report.header_row:
        raise InputError("The table needs a header that names its columns.")
    columns = body.open_columns()
    positions = find_names([body.header[column] for column in columns], elements)
    terms = {column: elements[at] for column, at in zip(columns, positions, strict=True) if at is not None}
    # An element may be called "name" or "rhs". Then the word stands twice, and the outer one is the role.
    for role, outer in ((roles[0], min), *((role, max) for role in roles[1:])):
        twins = [column for column in terms if body.header[column] == role.name]
        if len(twins) > 1:
            del terms[outer(twins)]
    return body, [column for column in columns if column not in terms], terms


def _terms(
    body: Body, columns: list[int], found: dict[str, int], terms: dict[int, str], elements: Sequence[str], what: str
) -> dict[int, str]:
    """The element columns. Numbers under any other name are refused, since that name may be misspelt."""
    rest = [column for column in columns if column not in found.values()]
    terms = {column: name for column, name in terms.items() if column not in found.values()}
    numeric = [column for column in rest if np.isin(body.kinds[:, column], (NUMBER, ALMOST)).any()]
    match_names([body.names[column] for column in (*terms, *numeric)], elements, what)
    if not terms:
        raise InputError(f"No column of {what} is headed by an element's name, such as '{elements[0]}'.")
    body.leave_out("not needed", rest)
    return terms


def _senses(body: Body, column: int) -> list[str]:
    cells = body.grid.names(body.rows, column)
    for at, cell in enumerate(cells):
        if loose(cell) not in _SENSES:
            raise InputError(f"The sense must be <=, >= or =, but {body.place(at, column)} has '{cell[:40]}'.")
    return [_SENSES[loose(cell)] for cell in cells]
