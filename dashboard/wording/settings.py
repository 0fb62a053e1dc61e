"""A study's inputs in plain words, for tables and the report. All of it is literal text."""

from collections.abc import Mapping
from typing import Any

from dashboard.charts.theme import method_title
from dashboard.wording.text import count, number, percent
from engine import Study
from engine.checks.names import listing

NONE = "none"


def settings_of(study: Study, source: str, unit: str) -> dict[str, str]:
    """Each input of a study, under its label."""
    rows, elements = study.costs.shape
    return {
        "Samples": f"{source}: {count(rows, 'row')}, {count(elements, 'element')}",
        "Problem": _in_words(study.problem.to_dict()),
        "Support": _in_words(study.support.to_dict()),
        "Cost unit": unit or NONE,
        "Tail share α": f"{100 * study.alpha:.12g}%",
        "Radius ε": number(study.radius, digits=12),
        "Norm q": number(study.norm, digits=12),
        "Forced in": listing(study.force_in, 20) or NONE,
        "Forced out": listing(study.force_out, 20) or NONE,
    }


def method_in_words(method: str, options: Mapping[str, Any]) -> str:
    return _with_fields(method_title(method), {key: value for key, value in options.items() if value is not None})


def _in_words(fields: dict[str, Any]) -> str:
    """A problem or a support, as in "Box, margin 20%"."""
    return _with_fields(fields.pop("kind").replace("-", " ").capitalize(), fields)


def _with_fields(name: str, fields: Mapping[str, Any]) -> str:
    """A name and its fields. Tables are counted or mentioned, not listed."""
    words = [name]
    for key, value in fields.items():
        label = key.replace("_", " ")
        if isinstance(value, bool):
            words.append(label if value else f"not {label}")
        elif isinstance(value, list):
            words += [f"{label}: {len(value):,}"] if value else []
        elif isinstance(value, dict):
            words.append(f"given {label}")
        elif isinstance(value, str):
            words.append(f"{label} {value}")
        else:
            words.append(f"{label} {percent(value, 6) if key.endswith('margin') else number(value, digits=6)}")
    return ", ".join(words)
