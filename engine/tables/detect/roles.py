"""Which column plays which part in a table of named fields, such as from, to and weight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables.detect.body import Body
from engine.tables.formats.cells import ALMOST, MISSING, NUMBER
from engine.tables.report import Remedy
from engine.tables.words import ELEMENTS, words


@dataclass(frozen=True)
class Role:
    name: str
    aliases: Sequence[str] = ()
    numeric: bool = False
    required: bool = True

    def rank(self, header: str) -> tuple[int, int] | None:
        """How well a header names this role, lowest best: as a whole before by one word, and early aliases first."""
        found = words(header)
        aliases = [self.name, *self.aliases]
        if (whole := "".join(found)) in aliases:
            return 0, aliases.index(whole)
        found = (*found, whole.removesuffix("id"))
        return min(((1, at) for at, alias in enumerate(aliases) if alias in found and len(alias) > 1), default=None)


ELEMENT = Role("element", ELEMENTS)
FROM = Role(
    "from",
    (
        "source",
        "tail",
        "origin",
        "start",
        "src",
        "node1",
        "nodea",
        "von",
        "de",
        "fra",
        "u",
        "i",
        "desde",
        "origen",
        "van",
    ),
)
TO = Role(
    "to",
    (
        "target",
        "head",
        "destination",
        "end",
        "dest",
        "dst",
        "sink",
        "node2",
        "nodeb",
        "nach",
        "til",
        "v",
        "j",
        "vers",
        "hasta",
        "destino",
        "naar",
    ),
)
AGENT = Role("agent", ("worker", "person", "employee", "machine", "driver", "crew", "resource", "who", "from", "team"))
TASK = Role("task", ("job", "shift", "order", "project", "aufgabe", "what", "to"))


def assign_roles(
    body: Body, columns: Sequence[int], roles: Sequence[Role], evident: Mapping[str, int] | None = None
) -> dict[str, int]:
    """Each role's column: the user's choice, else the one `evident` from its cells, else by header, else by place."""
    report = body.report
    report.roles = dict.fromkeys(role.name for role in roles)
    asked = body.options.roles
    if unknown := asked.keys() - report.roles.keys():
        raise InputError(f"This table has no role {listing(sorted(unknown))}. Its roles are {listing(report.roles)}.")
    if shared := [role for role, names in asked.items() if len(names) > 1]:
        raise InputError(f"In this table, one column must give {listing(shared)}.")
    chosen = body.require([names[0] for names in asked.values()], "the columns' roles")
    found = dict(zip(asked, chosen, strict=True))
    if len(set(chosen)) < len(chosen):
        raise InputError("One column cannot play two roles.")
    found |= {role: at for role, at in (evident or {}).items() if role not in found and at not in chosen}
    named = by_header(body, columns, roles, found)
    try:
        for numeric in (True, False):
            alike = [role for role in roles if role.numeric == numeric and role.required]
            half_named = any(role.name in named for role in alike)
            _by_place(body, columns, [role for role in alike if role.name not in found], found, half_named)
    finally:
        report.roles |= {role: body.names[column] for role, column in found.items()}
    return found


def by_header(body: Body, columns: Sequence[int], roles: Sequence[Role], found: dict[str, int]) -> set[str]:
    ranks = sorted(
        (rank, role.name, column) for role in roles for column in columns if (rank := role.rank(body.header[column]))
    )
    named = set()
    for rank, role, column in ranks:
        if role not in found and column not in found.values():
            found[role] = column
            named.add(role)
            rivals = [
                at for other, same, at in ranks if same == role and other[0] == rank[0] and at not in found.values()
            ]
            if rivals:
                doubt_choice(body, role, [column, *rivals])
    return named


def doubt_choice(body: Body, role: str, candidates: Sequence[int]) -> None:
    """Says that the first of several columns was taken."""
    taken, *others = (body.names[column] for column in candidates)
    if others:
        remedies = (Remedy.role(other, role) for other in others[:3])
        body.report.doubt(f"'{taken}' was taken for '{role}', and not {listing(others)}.", *remedies)


def _by_place(body: Body, columns: Sequence[int], roles: list[Role], found: dict[str, int], half_named: bool) -> None:
    """Unnamed roles take the columns that are left, in order, if there is no other way to deal them out."""
    if not roles:
        return
    free = [column for column in columns if column not in found.values()]
    fractional = [at for at in free if np.nan_to_num(body.grid.either(body.rows[:1000], at) % 1).any()]
    if roles[0].numeric:
        numeric = [at for at in free if np.isin(body.kinds[:, at], (MISSING, NUMBER, ALMOST)).mean() >= 0.5]
        fits = numeric if len(numeric) == len(roles) or len(fractional) != len(roles) else fractional
    else:
        fits = [at for at in free if at not in fractional]
    if not body.report.header_row and not roles[0].numeric:
        fits = fits[: len(roles)]
    if len(fits) != len(roles) or half_named:
        for role in roles:
            if empty := [at for at, name in enumerate(body.header) if role.rank(name) and not body.kinds[:, at].any()]:
                raise InputError(f"The column '{body.names[empty[0]]}' is empty.")
        wanted = " and ".join(f"'{role.name}'" for role in roles)
        raise InputError(
            f"No column is headed {wanted}. The file has {listing(body.report.columns, most=10)}. "
            "Rename a column, or say which one to use."
        )
    found.update((role.name, column) for role, column in zip(roles, fits, strict=True))
    taken = " and ".join(f"'{body.names[column]}' for '{role.name}'" for role, column in zip(roles, fits, strict=True))
    body.report.assumptions.append(f"The header doesn't say which column is which. Taken: {taken}.")
