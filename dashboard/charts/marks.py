"""The elements that the user's own choices bear on, marked alike in every picture of a decision."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from dashboard.charts.theme import WARM, plain

_MOST_DRAWN = 500
_LOOKS = {
    "Forced in": {"symbol": "diamond", "color": "#009E83", "size": 12, "line": {"color": "white", "width": 1}},
    "Forced out": {"symbol": "x", "color": WARM, "size": 12, "line": {"color": "white", "width": 1}},
    "In a rule": {"symbol": "circle-open", "color": "#B58B00", "size": 16, "line": {"width": 2}},
}


class Marks(NamedTuple):
    forced_in: Sequence[str] = ()
    forced_out: Sequence[str] = ()
    ruled: Sequence[str] = ()

    def draw(self, figure: go.Figure, place: Callable[[Sequence[str]], Iterable[Any]], **axes: str) -> None:
        """Add a trace for each kind of mark. `place(names)` gives the x and the y of those elements."""
        for (kind, look), names in zip(_LOOKS.items(), self, strict=True):
            if names := names[:_MOST_DRAWN]:
                x, y = place(names)
                hovers = [f"{plain(name)}<br>{kind}" for name in names]
                figure.add_scatter(
                    x=x, y=y, name=kind, mode="markers", marker=look, hovertext=hovers, hoverinfo="text", **axes
                )
                figure.update_layout(showlegend=True)

    def added_to(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table of elements with a column of 0 and 1 for each kind of mark that is in use."""
        used = {kind: names for kind, names in zip(_LOOKS, self, strict=True) if names}
        return table.assign(**{kind: table["Element"].isin(names).astype(int) for kind, names in used.items()})


NO_MARKS = Marks()
