"""An experiment's output folder: its design, and a file for each finished run, from which it can be resumed."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from engine.analysis.experiments.experiment import Experiment
from engine.analysis.experiments.findings import LEVELS, Run
from engine.checks.errors import InputError
from engine.study import Study

FORMAT = 1
DESIGN = "experiment.json"


class OutputFolder:
    """A folder that is new, or that holds the same experiment. The methods and the number of samples may differ."""

    def __init__(self, path: Path, experiment: Experiment) -> None:
        self._path = path
        self._radii = len(experiment.radii)
        settings = {
            "seed": experiment.seed,
            "rows": experiment.rows,
            "draws": None if experiment.distribution is None else experiment.draws,
            "radii": list(experiment.radii),
        }
        study = experiment.study.replace(radius=0.0).to_dict()
        saved = self._load(DESIGN)
        if saved is None:
            if any(path.glob("sample-*.json")):
                raise InputError(f"'{path}' holds runs but no {DESIGN}, so they cannot be trusted. Use a new folder.")
            self._save(DESIGN, {**settings, "study": study})
            return
        # Read and written again, an earlier release's study is in today's form.
        theirs = {**Study.from_dict(saved.get("study", {})).to_dict(), **saved}
        ours = {**settings, **study}
        for key in sorted((theirs.keys() | ours.keys()) - {"format", "study"}, key=lambda key: key not in settings):
            if not _alike(theirs.get(key), ours.get(key)):
                was = f" ({theirs[key]})" if isinstance(theirs.get(key), int | float | str) else ""
                raise InputError(
                    f"'{path}' holds an experiment that differs from this one in its {key}{was}. "
                    "Give the same settings to resume it, or use a new folder."
                )

    def read(self, repeat: int, method: str) -> Run | None:
        name = _file_name(repeat, method)
        saved = self._load(name)
        if saved is None:
            return None
        try:
            quantiles = [[float(value) for value in row] for row in saved["quantiles"]]
            run = Run(saved["repeat"], saved["method"], saved["decisions"], quantiles, saved["at_radius"])
            whole = (
                (run.repeat, run.method, len(run.at_radius)) == (repeat, method, self._radii)
                and all(len(quantiles[at]) == len(LEVELS) for at in run.at_radius)
                and saved["levels"] == list(LEVELS)
            )
        except (LookupError, TypeError, ValueError):
            whole = False
        if not whole:
            raise self._damaged(name)
        return run

    def write(self, run: Run) -> None:
        self._save(_file_name(run.repeat, run.method), {"levels": LEVELS, **asdict(run)})

    def _load(self, name: str) -> dict[str, Any] | None:
        try:
            saved = json.loads((self._path / name).read_bytes())
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"The folder '{self._path}' cannot be read: {error.strerror}.") from error
        except (ValueError, RecursionError) as error:
            raise self._damaged(name) from error
        if not isinstance(saved, dict) or "format" not in saved:
            raise self._damaged(name)
        if saved["format"] != FORMAT:
            raise InputError(f"'{self._path / name}' has format {saved['format']}; this Tailwise reads {FORMAT}.")
        return saved

    def _save(self, name: str, content: dict[str, Any]) -> None:
        """Written aside and then renamed, so that an interruption never leaves half a file."""
        aside = self._path / f"{name}.part"
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            aside.write_text(json.dumps({"format": FORMAT, **content}) + "\n", encoding="utf-8")
            aside.replace(self._path / name)
        except OSError as error:
            raise InputError(f"The folder '{self._path}' cannot be written: {error.strerror}.") from error

    def _damaged(self, name: str) -> InputError:
        remedy = "Use a new folder." if name == DESIGN else "Delete it, and that run will be done again."
        return InputError(f"'{self._path / name}' is damaged. {remedy}")


def _file_name(repeat: int, method: str) -> str:
    return f"sample-{repeat + 1:03}-{method}.json"


def _alike(one: Any, other: Any) -> bool:
    """Equal but for the last digits, in which generated numbers differ from one machine to another."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_alike, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9)
    return bool(one == other)
