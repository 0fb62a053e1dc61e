"""From a grid to the observations in it, with a role for each column."""

import copy
from dataclasses import replace

import numpy as np

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables import words
from engine.tables.detect.body import MOST_CATEGORIES, Body, filtered
from engine.tables.detect.columns import doubt_verdict, judge_columns
from engine.tables.detect.keys import asked_for, is_key
from engine.tables.detect.observations import find_observations
from engine.tables.formats.cells import MISSING, Mask
from engine.tables.formats.grid import Grid
from engine.tables.formats.units import duration_cells, with_minutes
from engine.tables.options import LEFT_OUT, ROLES, SHARED_ROLES, Options
from engine.tables.report import ASKED, Report

_MOST_FILTERS, _FIRST_ROWS = 20, 4


def find_table(grid: Grid, options: Options, report: Report) -> Body:
    """Durations are costs where the user says so, or where there are no others."""
    durations = duration_cells(grid)
    if not durations.any():
        return _find(grid, durations, options, report)
    blank = copy.deepcopy(report)
    try:
        body = _find(grid, durations, options, report)
        if _has_costs(body):
            return body
    except InputError:
        if (grid.values % 1 > 0).any():
            raise
    vars(report).update(vars(blank))
    durations &= ~_times_of_day(grid, durations)
    return _find(with_minutes(grid, durations), np.zeros_like(durations), options, report)


def _has_costs(body: Body) -> bool:
    """In a long table, numbers that repeat under no cost's name are rather its elements."""
    costs = body.having("cost")
    if body.options.layout == "long" and not asked_for(body, "cost"):
        return any(words.cost_rank(body.header[at]) < 3 or not is_key(body, at) for at in costs)
    return bool(costs)


def _times_of_day(grid: Grid, durations: Mask) -> Mask:
    """The columns that are named like a clock, or tick like one."""
    clocks = np.zeros(durations.shape[1], bool)
    minutes = with_minutes(grid, durations).values
    for column in np.flatnonzero(durations.any(axis=0))[:3].tolist():
        rows = np.flatnonzero(durations[:, column])
        steps = np.diff(minutes[rows, column])
        ticks = (
            len(steps) > 1
            and steps.any()
            and np.mean(steps == np.median(steps[steps != 0])) + np.mean(steps == 0) > 0.8
        )
        name = grid.cell(rows[0] - 1, column) if rows[0] else ""
        named = not words.CLOCKS.isdisjoint(words.words(name)) or words.calendar_part(name) == "hour"
        clocks[column] = minutes[rows, column].max() <= 1440 and (named or (ticks and not clocks.any()))
    return clocks


def _find(grid: Grid, durations: Mask, options: Options, report: Report) -> Body:
    whole = find_observations(grid, options, report)
    kept = whole.require(options.keep_columns, "the columns to keep")
    kept += whole.require(options.roles.get("cost", ()), "the columns' roles")
    if kept and (durations := durations & np.isin(np.arange(durations.shape[1]), kept)).any():
        whole = replace(whole, grid=with_minutes(grid, durations))
    body = filtered(whole)
    cells = grid.strings(body.rows[:_FIRST_ROWS, None], np.arange(len(body.header)))
    report.first_cells = cells.to_numpy(zero_copy_only=False).reshape(-1, len(body.header))
    _cast_all(body, kept)
    _list_categories(whole)
    return body


def _cast_all(body: Body, kept: list[int]) -> None:
    """Every column begins as a cost. Then come the user's choices, and a verdict on each of the rest."""
    columns, options = body.open_columns(), body.options
    valued = np.asarray((body.kinds > MISSING).any(axis=0))
    present = np.flatnonzero(body.kinds.any(axis=0) | np.array(list(map(bool, body.header))))
    body.cast(present.tolist(), "cost")
    body.cast(present[~valued[present]].tolist(), LEFT_OUT, "no values")
    filters = body.require(list(options.where), "the filter")
    body.cast([column for column in filters if column in columns], "label", "filters the rows")
    _cast_as_asked(body)
    in_doubt = {column for column in body.free() if column not in filters or body.distinct(column) > 1} - set(kept)
    for column, verdict in judge_columns(body, columns, in_doubt).items():
        if column not in filters or verdict.role != "cost":
            body.cast([column], verdict.role, verdict.reason)
            if options.layout in ("wide", "transposed"):
                doubt_verdict(body, column, verdict)


def _cast_as_asked(body: Body) -> None:
    layout, asked = body.options.layout, body.options.roles
    if unknown := sorted(asked.keys() - set(ROLES[layout])):
        message = f"The layout '{layout}' has no role {listing(unknown)}. Its roles are {listing(ROLES[layout], 10)}."
        if layout not in ("wide", "transposed"):
            raise InputError(message)
        body.report.doubt(message)
    if layout in ("wide", "transposed"):
        body.cast(body.require(body.options.keep_columns, "the columns to keep"), "cost", ASKED)
    taken: set[int] = set()
    for role, names in asked.items():
        # Where the elements are rows, so are the weights.
        if role not in unknown and (role, layout) != ("weight", "transposed"):
            columns = body.require(names, "the columns' roles")
            if len(columns) > 1 and role not in SHARED_ROLES and (role, layout) != ("cost", "wide"):
                raise InputError(f"One column must give '{role}', not {len(columns)}.")
            if taken.intersection(columns) or len(set(columns)) < len(columns):
                raise InputError("One column cannot play two roles.")
            taken.update(columns)
            body.cast(columns, role, ASKED)
    body.cast(
        [at for at in body.find(body.options.drop_columns) if at is not None and at not in taken], LEFT_OUT, ASKED
    )


def _list_categories(body: Body) -> None:
    table = body.report.table
    others = [at for at, column in table.items() if column.role not in ("cost", "weight", LEFT_OUT)]
    for column in others[:_MOST_FILTERS]:
        if 1 < body.distinct(column) <= min(MOST_CATEGORIES, len(body.rows) / 2):
            body.report.categories[body.names[column]] = body.grid.coded(body.rows, column)[1]
