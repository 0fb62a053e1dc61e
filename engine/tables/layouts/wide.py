"""Samples as a matrix: a column for each element, or a row for each."""

from collections.abc import Callable
from itertools import compress

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables.detect import words
from engine.tables.detect.body import Body
from engine.tables.detect.decimals import read_numbers
from engine.tables.detect.hints import suggest_layout
from engine.tables.detect.labels import split_columns
from engine.tables.formats.cells import DATE, EMPTY, MISSING, Floats, matches
from engine.tables.layouts.costs import Costs

_STATISTICS: tuple[Callable[..., Floats], ...] = (np.mean, np.median, np.min, np.max)


def read_wide(body: Body) -> Costs:
    columns, labels = split_columns(body, body.open_columns())
    for column, reason in labels.items():
        body.leave_out(reason, [column])
    columns, values = _without_summaries(body, columns, read_numbers(body, columns), surely=False)
    if body.report.header_row and (unnamed := [column for column in columns if not body.header[column]]):
        body.report.assumptions.append(f"{body.names[unnamed[0]].capitalize()} has no name, but was read as a cost.")
    suggest_layout(body, columns, list(labels))
    index = pd.RangeIndex(len(values)) if not labels else _index(body, next(iter(labels)))
    elements = [body.names[column] for column in columns]
    return Costs(
        values, elements, index, lambda at, element: body.fault(at, columns[element]), "row", (body.rows + 1).tolist()
    )


def read_transposed(body: Body) -> Costs:
    present = body.open_columns()
    columns, labels = split_columns(body, present)
    named = _name_column(body, list(labels) or present[:1])
    for column in labels.keys() - {named}:
        body.leave_out("not costs", [column])
    columns = _without_attributes(body, [column for column in columns if column != named])
    columns, values = _without_summaries(body, columns, read_numbers(body, columns), surely=True)
    if not columns:
        raise InputError("No column of costs stands beside the elements' names.")
    valued = (body.kinds[:, columns] > MISSING).any(axis=1)
    body.report.leave_out_rows("no values", body.rows[~valued])
    rows = np.flatnonzero(valued)
    if len(nameless := rows[body.kinds[rows, named] == EMPTY]):
        raise InputError(f"Each element needs a name, but {body.fault(nameless[0], named)}.")
    elements = body.grid.names(body.rows[rows], named)

    def fault(at: int, element: int) -> str:
        return f"for '{elements[element]}', {body.fault(rows[element], columns[at])}"

    return Costs(values[rows].T, elements, pd.Index([body.names[column] for column in columns]), fault)


def _name_column(body: Body, candidates: list[int]) -> int:
    """The column that the user names, or else the one that tells most rows apart, by words if one can."""
    if not candidates:
        raise InputError("No column is left.")
    if "element" in body.options.columns:
        (column,) = body.require([body.options.columns["element"]], "the columns' roles")
    else:
        column = max(candidates, key=lambda at: (len(body.grid.coded(body.rows, at)[1]), body.kinds[:, at].max()))
    body.report.roles = {"element": body.names[column]}
    if np.nan_to_num(body.grid.either(body.rows, column) % 1).any():
        body.report.assumptions.append(f"The numbers in '{body.names[column]}' were taken as the elements' names.")
    return column


def _without_attributes(body: Body, columns: list[int]) -> list[int]:
    """Beside the elements' names may stand their codes, nodes or weights, which are not observations."""
    if not body.report.header_row or not columns:
        return columns
    names = pa.array([body.header[column] for column in columns], pa.string())
    numbered = matches(names, r"\d")
    odd = np.array([not words.ATTRIBUTES.isdisjoint(words.words(body.header[at])) for at in columns]) & ~numbered
    if numbered.sum() > 1 and numbered.mean() >= 0.5:
        odd = ~numbered
    odd &= ~matches(names, words.TOTAL) & ~matches(names, words.STATISTIC)
    odd &= ~np.isin(columns, body.require(body.options.keep_columns, "the columns to keep"))
    if not odd.any() or odd.all():
        return columns
    unlike, rest = list(compress(columns, odd)), list(compress(columns, ~odd))
    which = listing(body.names[column] for column in unlike)
    if (body.grid.kinds[body.report.header_row - 1, rest] == DATE).mean() <= 0.5:
        body.report.assumptions.append(f"Each column was read as an observation, even {which}. Drop any that is not.")
        return columns
    body.report.assumptions.append(f"Only the dated columns were read, and not {which}. Keep any that holds costs.")
    body.leave_out("not costs", unlike)
    return rest


def _index(body: Body, column: int) -> pd.Index:
    return pd.Index(body.grid.names(body.rows, column), name=body.header[column] or None)


def _without_summaries(body: Body, columns: list[int], values: Floats, surely: bool) -> tuple[list[int], Floats]:
    """Leaves out a column called Total or Average. An element may be called so too, so then the figures must agree."""
    names = pa.array([body.header[column] for column in columns], pa.string())
    totals = matches(names, words.TOTAL)
    suspects = totals | matches(names, words.STATISTIC)
    suspects &= ~np.isin(columns, body.require(body.options.keep_columns, "the columns to keep"))
    if not suspects.any() or suspects.all():
        return columns, values
    others = values[:1000, ~suspects]
    for at in np.flatnonzero(suspects & (not surely)):
        with np.errstate(all="ignore"):
            figures = [figure(others, axis=1) for figure in ((np.sum,) if totals[at] else _STATISTICS)]
            suspects[at] = any(np.isclose(figure, values[:1000, at], rtol=0.01).mean() > 0.9 for figure in figures)
        if not suspects[at]:
            name = body.names[columns[at]]
            body.report.assumptions.append(f"'{name}' was read as an element. If it sums up the others, drop it.")
    body.leave_out("total or statistic", np.array(columns)[suspects].tolist())
    return np.array(columns)[~suspects].tolist(), values[:, ~suspects]
