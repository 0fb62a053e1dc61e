"""What a workspace holds, and its way out of and back into a work."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from dashboard.charts.network import Coordinates
from dashboard.session import Pin, Work
from engine import Result, Study
from engine.checks import limits

FORMAT = "tailwise-workspace"
VERSION = 1
_BYTES_A_NUMBER = 28

Run = tuple[Result, Mapping[str, Any]]


@dataclass(frozen=True, eq=False)
class Workspace:
    """`runs` are the study's results, each with its method's options.

    A study file gives the study alone, and `pins` is then None: opening it leaves the work's pins as they are.
    """

    study: Study
    source: str
    unit: str = ""
    coordinates: Coordinates | None = None
    test_rows: pd.DataFrame | None = None
    test_source: str = ""
    example: str | None = None
    runs: tuple[Run, ...] = ()
    pins: tuple[Pin, ...] | None = None

    def may_be_too_large(self) -> bool:
        """A quick, cautious guess at whether its file could pass the limit on size."""
        pins = self.pins or ()
        studies = [self.study, *(pin.study for pin in pins)]
        results = [*(result for result, _ in self.runs), *(pin.result for pin in pins)]
        tables = {id(table): table for table in (self.test_rows, *(study.samples for study in studies))}
        numbers = sum(table.size for table in tables.values() if table is not None)
        named = sum(result.worst_case.points.size for result in results)
        named += sum(len(study.elements) * min(len(study.elements), limits.ELLIPSOID_ELEMENTS) for study in studies)
        longest = max(len(name.encode()) for study in studies for name in study.elements)
        return _BYTES_A_NUMBER * numbers + (_BYTES_A_NUMBER + longest) * named > limits.FILE_BYTES


def capture(work: Work) -> Workspace:
    """The work's present work. Stale results are left out, since they are not this study's."""
    return Workspace(
        study=work.study(),
        source=work.data.source,
        unit=work.unit,
        coordinates=work.coordinates,
        test_rows=work.data.test_rows,
        test_source=work.data.test_source,
        example=work.data.example_key,
        runs=tuple((result, work.options_of(result)) for result in work.fresh_results().values()),
        pins=work.pins,
    )


def restore(work: Work, saved: Workspace) -> None:
    """Put a workspace in the place of the work's present work."""
    pins = work.pins if saved.pins is None else saved.pins
    opened = Work.of_study(saved.study, saved.source, saved.example)
    work.adopt(replace(opened, unit=saved.unit, coordinates=saved.coordinates, pins=pins))
    if saved.test_rows is not None:
        work.split_rows(mode="file", others=saved.test_rows, others_source=saved.test_source)
    for result, options in saved.runs:
        work.keep(result, replace(work.stamped(None), options=options))
