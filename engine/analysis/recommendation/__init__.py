"""A decision with its settings chosen from the data, and a backtest of the whole procedure.

`policy` says which settings are tried and which is taken, `backtest` walks them through the rows, `drift` and
`sentences` say how far to trust the outcome, and `procedure` puts these together into an `advice.Recommendation`.
"""

from engine.analysis.recommendation.advice import Recommendation
from engine.analysis.recommendation.procedure import recommend

__all__ = ["Recommendation", "recommend"]
