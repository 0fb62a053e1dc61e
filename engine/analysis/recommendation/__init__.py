"""A decision with its settings chosen from the data, and a backtest of the whole procedure.

`policy` says which settings are tried and which is taken, and `backtest` walks them through the rows. `evidence` and
`drift` say how far to trust the outcome, in `sentences`. `procedure` makes an `advice.Recommendation` of it all.
"""

from engine.analysis.recommendation.advice import Recommendation
from engine.analysis.recommendation.procedure import recommend

__all__ = ["Recommendation", "recommend"]
