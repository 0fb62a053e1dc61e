"""Printing a benchmark's figures as a Markdown table, ready for the docs."""

from collections.abc import Iterable, Sequence

#: The titles, and then the rows.
Table = Iterable[Sequence[str]]


def show(table: Table) -> None:
    """Print each row as it comes, since one can take minutes."""
    for number, row in enumerate(table):
        print(f"| {' | '.join(row)} |", flush=True)
        if number == 0:
            print(f"{'| --- ' * len(row)}|", flush=True)
