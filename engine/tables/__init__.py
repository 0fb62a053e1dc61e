"""Reading users' tables as they really save them, and writing tables that are safe to open.

Bytes become a `Grid` of classified cells (`source`), the table is found in it as a `Body` (`observations` for samples,
`records` for the rest), and the body becomes plain data (`samples`, `fields`). A `Report` says what was done.
"""

from engine.tables.samples import read_samples

__all__ = ["read_samples"]
