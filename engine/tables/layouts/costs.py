"""The matrix that every layout arrives at, and what is done about its gaps."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.checks.errors import InputError
from engine.checks.names import listing
from engine.tables.formats.cells import Floats, Mask
from engine.tables.report import Report, TableError

_GAPS = "missing or mistyped costs"


@dataclass(frozen=True)
class Costs:
    values: Floats
    """(observations, elements), NaN at the gaps."""
    elements: list[str]
    labels: pd.Index
    fault: Callable[[int, int], str]
    """What is wrong at a gap, and where in the file that is."""
    noun: str = "observation"
    row_numbers: list[int] | None = None
    """The file's row for each observation, where it has just one."""

    def frame(self, wanted: Mask, missing: str, report: Report, *, all_elements: bool = False) -> pd.DataFrame:
        """The `wanted` elements, with the gaps dropped or refused as `missing` says. `all_elements` spares each."""
        if not wanted.any():
            raise InputError("No column of costs is left. If one was taken for a label, keep it.")
        elements = np.array(self.elements, object)
        if twice := [name for name, count in Counter(elements[wanted]).items() if count > 1]:
            raise InputError(f"Each element needs a name of its own, but these stand more than once: {listing(twice)}.")
        gaps = np.isnan(self.values) & wanted
        bad_rows, bad_elements = np.asarray(gaps.any(axis=1)), np.asarray(gaps.any(axis=0))
        remedies = {}
        if not bad_rows.all():
            remedies["drop-rows"] = f"Drop {bad_rows.sum():,} of the {len(bad_rows):,} {self.noun}s"
        if (wanted & ~bad_elements).any() and not all_elements:
            remedies["drop-elements"] = f"Drop {bad_elements.sum():,} of the {wanted.sum():,} elements"
        if bad_rows.any() and missing not in remedies:
            raise TableError(self._refusal(gaps, remedies), remedies)
        rows = np.ones(len(bad_rows), bool)
        if missing == "drop-rows":
            rows = ~bad_rows
            which = np.array(self.row_numbers or self.labels.astype(str))
            report.leave_out(self.noun, _GAPS, which[bad_rows].tolist())
        else:
            wanted = wanted & ~bad_elements
            report.leave_out("element", _GAPS, elements[bad_elements].tolist())
        labels = pd.RangeIndex(rows.sum()) if isinstance(self.labels, pd.RangeIndex) else self.labels[rows]
        return pd.DataFrame(self.values[np.ix_(rows, wanted)], labels, elements[wanted].tolist(), copy=False)

    def _refusal(self, gaps: Mask, remedies: dict[str, str]) -> str:
        rows = np.flatnonzero(gaps.any(axis=1))[:3].tolist()
        shown = [self.fault(row, int(column)) for row in rows for column in np.flatnonzero(gaps[row])[:3]][:3]
        rest = int(gaps.sum()) - len(shown)
        faults = "; ".join(shown) + (f"; and {rest:,} more" if rest else "")
        offers = "".join(f", or {effect.lower()} ({option})" for option, effect in remedies.items())
        return f"Every cost must be a number, but {faults}. Correct the file{offers}."
