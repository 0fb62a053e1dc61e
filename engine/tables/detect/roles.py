"""Which column plays which part in a table of named fields, such as from, to and weight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables.detect.body import Body
from engine.tables.detect.words import words
from engine.tables.formats.cells import ALMOST, MISSING, NUMBER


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
        return min(((1, at) for at, alias in enumerate(aliases) if alias in found and len(alias) > 1), default=None)


def assign_roles(
    body: Body, columns: Sequence[int], roles: Sequence[Role], evident: Mapping[str, int] | None = None
) -> dict[str, int]:
    """Each role's column: the user's choice, else the one `evident` from its cells, else by header, else by place."""
    report = body.report
    report.roles = dict.fromkeys(role.name for role in roles)
    if unknown := body.options.columns.keys() - report.roles.keys():
        raise InputError(f"This table has no role {listing(sorted(unknown))}. Its roles are {listing(report.roles)}.")
    chosen = body.require(list(body.options.columns.values()), "the columns' roles")
    found = dict(zip(body.options.columns, chosen, strict=True))
    if len(set(chosen)) < len(chosen):
        raise InputError("One column cannot play two roles.")
    found |= {role: at for role, at in (evident or {}).items() if role not in found and at not in chosen}
    named = _by_header(body, columns, roles, found)
    try:
        for numeric in (True, False):
            alike = [role for role in roles if role.numeric == numeric and role.required]
            half_named = any(role.name in named for role in alike)
            _by_place(body, columns, [role for role in alike if role.name not in found], found, half_named)
    finally:
        report.roles |= {role: body.names[column] for role, column in found.items()}
    return found


def _by_header(body: Body, columns: Sequence[int], roles: Sequence[Role], found: dict[str, int]) -> set[str]:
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
                others = listing(body.names[at] for at in rivals)
                body.report.assumptions.append(f"'{body.names[column]}' was taken for '{role}', and not {others}.")
    return named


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
