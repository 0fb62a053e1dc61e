"""The former name of `dashboard.wording.text`."""

from dashboard.wording.text import count, duration, escape, file_name, number, percent

__all__ = ["count", "duration", "escape", "file_name", "number", "percent"]
