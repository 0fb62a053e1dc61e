"""Yes/no decisions with the least worst-case CVaR over a Wasserstein ball around a sample of costs.

After "Wasserstein robust combinatorial optimization problems" by Jackiewicz, Kasperski and Zieliński.
The names below are the public interface; the modules behind them may change.
"""

from engine.analysis.radii import confidence_radius
from engine.analysis.sweep import sweep
from engine.errors import InputError, SolverError
from engine.problems import (
    Assignment,
    Knapsack,
    Linear,
    ModelFile,
    Representatives,
    Selection,
    ShortestPath,
    SpanningTree,
)
from engine.result import Result
from engine.rows import Row
from engine.run import Progress
from engine.solving import evaluate, export_model, solve
from engine.study import Study
from engine.supports import Box, Ellipsoid, Polytope, Unrestricted
from engine.tables import read_samples

__all__ = [
    "Assignment",
    "Box",
    "Ellipsoid",
    "InputError",
    "Knapsack",
    "Linear",
    "ModelFile",
    "Polytope",
    "Progress",
    "Representatives",
    "Result",
    "Row",
    "Selection",
    "ShortestPath",
    "SolverError",
    "SpanningTree",
    "Study",
    "Unrestricted",
    "confidence_radius",
    "evaluate",
    "export_model",
    "read_samples",
    "solve",
    "sweep",
]
