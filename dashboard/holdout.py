"""Dividing the user's table into the rows that decisions are chosen on and the rows that test them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.session import Session

ROWS_TO_SPARE = 50
"""From this many rows on, an upload begins with its last rows held out."""


@dataclass(eq=False)
class Holdout:
    """`mode` is "last" or "random" (`percent` of the table), "file" (the `others`) or "none"."""

    table: pd.DataFrame
    source: str
    mode: str = "none"
    percent: int = 20
    others: pd.DataFrame | None = None
    others_source: str = ""

    @classmethod
    def of(cls, session: Session) -> "Holdout":
        """The session's division. After an example or a saved study is opened, it starts from what that holds."""
        if "holdout" not in session.memory:
            assert session.samples is not None
            mode = "none" if session.test_rows is None else "file"
            session.memory["holdout"] = cls(
                session.samples, session.source, mode, others=session.test_rows, others_source=session.test_source
            )
        holdout: Holdout = session.memory["holdout"]
        return holdout

    def use(self, table: pd.DataFrame, source: str) -> None:
        """Take a new table. The choice of test rows stays if it is the same file, with some of the same elements."""
        other_elements = set(table.columns).isdisjoint(self.table.columns)
        if other_elements or (source != self.source and self.mode != "file"):
            self.mode = "last" if len(table) >= ROWS_TO_SPARE else "none"
        if self.others is not None:
            self.others = self.others[table.columns] if set(table.columns) <= set(self.others.columns) else None
        self.table, self.source = table, source

    def apply(self, session: Session) -> None:
        held = self._held()
        samples = self.table[~held] if held.any() else self.table
        if samples is not session.samples:
            session.set_samples(samples, self.source)
        if held.any():
            where = "from the end of" if self.mode == "last" else "at random from"
            session.set_test_rows(self.table[held], f"held out {where} {self.source}")
        else:
            session.set_test_rows(self.others if self.mode == "file" else None, self.others_source)

    def _held(self) -> np.typing.NDArray[np.bool_]:
        rows = len(self.table)
        count = min(rows - 1, max(1, round(rows * self.percent / 100))) if self.mode in ("last", "random") else 0
        held = np.arange(rows) >= rows - count
        return np.random.default_rng(0).permutation(held) if self.mode == "random" else held
