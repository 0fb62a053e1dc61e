"""A study small enough to solve by hand: three routes from A to D. tests/saved/ holds it too.

    route    totals            mean    CVaR at 0.5    worst case
    via B    5, 5, 6, 17       8.25    11.5           12
    via Ç    8, 9, 9, 10       9       9.5            10
    direct   12, 12, 13, 12    12.25   12.5           13

On a box with norm 1 the worst case is the CVaR plus radius / alpha = 0.5, while that is below the route's ceiling.
"""

from pathlib import Path

import pandas as pd

from dashboard.session import Work
from engine import Box, ShortestPath, Study

SAVED = Path(__file__).with_name("saved")
ARCS = {"A->B": ("A", "B"), "B->D": ("B", "D"), "A->Ç": ("A", "Ç"), "Ç->D": ("Ç", "D"), "A->D": ("A", "D")}
VIA_B, VIA_C = ("A->B", "B->D"), ("A->Ç", "Ç->D")
SAMPLES = pd.DataFrame([[2, 3, 4, 4, 12], [2, 3, 5, 4, 12], [3, 3, 4, 5, 13], [9, 8, 5, 5, 12]], columns=list(ARCS))
TEST_ROWS = pd.DataFrame([[2, 2, 4, 4, 12], [3, 4, 5, 6, 12], [7, 7, 4, 4, 14]], columns=list(ARCS), dtype=float)
HOSTILE = "=</script><b>*x*</b> &amp; %{y} $a$ #000001 [l](u) :red[r]"


def roads(**changes):
    return Study(SAMPLES, ShortestPath(ARCS, "A", "D"), Box(margin=0.5), alpha=0.5, radius=0.25, norm=1).replace(
        **changes
    )


def work_of(study, source="roads.csv"):
    return Work.of_study(study, source)
