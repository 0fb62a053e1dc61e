"""The former name of `dashboard.wording.decisions`."""

from dashboard.wording.decisions import decision

__all__ = ["decision"]
