"""Yes/no decisions with the least worst-case CVaR over a Wasserstein ball around a sample of costs.

After "Wasserstein robust combinatorial optimization problems" by Jackiewicz, Kasperski and Zieliński.
The names below are the public interface; the modules behind them may change.
"""

from engine.analysis.experiments.experiment import Experiment, paper_experiment
from engine.analysis.experiments.repeats import run_experiment
from engine.analysis.explanation import explain
from engine.analysis.radii import confidence_radius
from engine.analysis.sweep import sweep
from engine.analysis.validation.radius import Validation, validate
from engine.checks.errors import InfeasibleError, InputError, SolverError, StoppedError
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
    "Experiment",
    "InfeasibleError",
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
    "StoppedError",
    "Study",
    "Unrestricted",
    "Validation",
    "confidence_radius",
    "evaluate",
    "explain",
    "export_model",
    "paper_experiment",
    "read_samples",
    "run_experiment",
    "solve",
    "sweep",
    "validate",
]
