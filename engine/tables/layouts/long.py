"""Samples as a long table: a row for each observation and element."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.checks.errors import InputError
from engine.checks.names import label, loose
from engine.tables.detect import words
from engine.tables.detect.body import Body
from engine.tables.detect.decimals import read_numbers
from engine.tables.detect.roles import Role, assign_roles
from engine.tables.formats.cells import DATE, EMPTY, MISSING, TEXT, Floats, Positions
from engine.tables.formats.grid import check_cells
from engine.tables.layouts.costs import Costs
from engine.tables.layouts.keyed import report_respelled

COST = Role(
    "cost", ("costs", "value", "price", "amount", "minutes", "duration", "kosten", "preis", "wert"), numeric=True
)
_OBSERVATION = Role(
    "observation",
    (*sorted(words.DATES), *sorted(words.IDS - {"id", "index", "unnamed"}), "day", "week", "month", "period"),
)
_ELEMENT = Role("element", words.ELEMENTS)


def read_long(body: Body) -> Costs:
    columns = body.open_columns()
    found = assign_roles(body, columns, [_OBSERVATION, _ELEMENT, COST], _evident(body, columns))
    body.leave_out("not needed", [column for column in columns if column not in found.values()])
    observations, labels = _keys(body, found["observation"])
    elements, names = _one_spelling(body, observations, *_keys(body, found["element"]))
    rows = spread_out(body, observations, elements, labels, names)
    values = read_numbers(body, [found["cost"]])[:, 0]
    valued = np.bincount(elements, body.kinds[:, found["cost"]] > MISSING) > 0
    body.report.leave_out("element", "no values", np.array(names, object)[~valued].tolist())
    index = pd.Index(labels, name=body.header[found["observation"]] or None)
    return gather(body, found["cost"], values, rows[:, valued], index, np.array(names, object)[valued].tolist())


def spread_out(
    body: Body, observations: Positions, elements: Positions, labels: list[str], names: list[str]
) -> Positions:
    """For each observation and element, which of the body's rows gives its cost; -1 if none does."""
    check_cells(len(labels) * len(names))
    rows = np.full((len(labels), len(names)), -1)
    rows[observations, elements] = np.arange(len(elements))
    overwritten = np.flatnonzero(rows[observations, elements] != np.arange(len(elements)))
    if len(overwritten):
        at = overwritten[0]
        first, second = body.rows[[at, rows[observations[at], elements[at]]]] + 1
        raise InputError(
            f"Rows {first} and {second} both give the cost of '{names[elements[at]]}' in '{labels[observations[at]]}'."
        )
    return rows


def gather(body: Body, column: int, values: Floats, rows: Positions, labels: pd.Index, elements: list[str]) -> Costs:
    """The costs that stand in these rows of one column."""

    def fault(at: int, element: int) -> str:
        if rows[at, element] < 0:
            return f"no row gives '{elements[element]}' in '{labels[at]}'"
        return body.fault(rows[at, element], column)

    return Costs(np.where(rows < 0, np.nan, values[rows]), elements, labels, fault)


def _keys(body: Body, column: int) -> tuple[Positions, list[str]]:
    if len(blank := np.flatnonzero(body.kinds[:, column] == EMPTY)):
        raise InputError(f"Every row must name its observation and element, but {body.fault(blank[0], column)}.")
    codes, names = body.grid.coded(body.rows, column)
    merged, distinct = pd.factorize(np.array([label(name) for name in names], object))
    return merged[codes], distinct.tolist()


def _one_spelling(
    body: Body, observations: Positions, elements: Positions, names: list[str]
) -> tuple[Positions, list[str]]:
    """Names that differ only in case, spaces or Unicode form are one element, unless an observation has both."""
    merged, distinct = pd.factorize(np.array([loose(name) for name in names], object))
    if len(distinct) == len(names) or pd.Index(observations * len(names) + merged[elements]).has_duplicates:
        return elements, names
    kept = [names[at] for at in np.unique(merged, return_index=True)[1]]
    report_respelled(names, [kept[at] for at in merged], body.report)
    return merged[elements], kept


def _evident(body: Body, columns: list[int]) -> dict[str, int]:
    """Where headers don't say: dates are the observations, words are the elements, and the costs come last."""
    roles = [replace(role, required=False) for role in (_OBSERVATION, _ELEMENT, COST)]
    unnamed = [role.name for role in roles if not any(role.rank(body.header[column]) for column in columns)]
    free = [column for column in columns if not any(role.rank(body.header[column]) for role in roles)]
    free = [column for column in free if column not in body.find(list(body.options.columns.values()))]
    unnamed = [role for role in unnamed if role not in body.options.columns]
    if len(free) != len(unnamed) or not free:
        return {}
    order = {DATE: 0, TEXT: 2}
    evident = {}
    if "cost" in unnamed:
        evident["cost"] = min(reversed(free), key=lambda column: (body.kinds[:, column] > DATE - 1).mean())
        free.remove(evident["cost"])
    free.sort(key=lambda column: order.get(int(body.kinds[0, column]), 1))
    evident |= dict(zip(unnamed, free, strict=False))
    taken = ", ".join(f"'{body.names[column]}' for '{role}'" for role, column in evident.items())
    body.report.assumptions.append(f"The header doesn't say which column is which. Taken: {taken}.")
    return evident
