"""The only place that knows PuLP's versions, HiGHS and Clarabel."""

from engine.solver.others import installed_solvers

__all__ = ["installed_solvers"]
