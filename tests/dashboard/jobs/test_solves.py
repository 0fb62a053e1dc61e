import pandas as pd
import pytest

from dashboard.jobs.solves import Effort, Failure, Request, Search, solve_each, sweep_each
from engine import Box, InputError, Progress, Selection, ShortestPath, Study

ROADS = pd.DataFrame({"motorway": [20.0, 21, 22, 25, 35], "back road": [30.0, 31, 32, 33, 35]})
STUDY = Study(ROADS, Selection(1), Box(upper={"motorway": 90, "back road": 38}), alpha=0.4, radius=2)


class Listener:
    """Stands in for the page, which cancels once it has `enough` pieces."""

    def __init__(self, enough=100):
        self.pieces, self.enough = [], enough
        self.partial = self.pieces.append

    def cancelled(self):
        return len(self.pieces) >= self.enough

    def progress(self, fraction, text, detail=None):
        assert fraction is None or 0 <= fraction <= 1


def test_one_methods_failure_leaves_the_others_their_results():
    page = Listener()
    solve_each(page, STUDY, [Request("two-solve"), Request("exact")], Effort())
    failure, result = page.pieces
    assert failure == Failure("two-solve", failure.reason)
    assert "norm 1" in failure.reason
    assert result.worst_case_cvar == pytest.approx(30 + 2 / 0.4)


def test_an_infeasible_problem_is_told_once():
    arcs = {"motorway": ("Dover", "Leeds"), "back road": ("Dover", "Leeds")}
    page = Listener()
    with pytest.raises(InputError, match=r"Leeds.*Dover"):
        solve_each(
            page, Study(ROADS, ShortestPath(arcs, "Leeds", "Dover")), [Request("exact"), Request("saa")], Effort()
        )
    assert page.pieces == []


def test_a_gap_closes_steadily_and_nothing_known_is_dropped():
    search, seen = Search("exact", Progress(0, None, None)), []
    for news in [(None, 100, ("a",)), (90, None, None), (99, 100, None), (None, None, None), (100, 100, ("b",))]:
        search = search.after(Progress(1, *news), wanted_gap=0.002, sign=1)
        seen.append((search.progress.chosen[0], search.gap, round(search.closed, 2)))
    assert seen == [("a", None, 0), ("a", 0.1, 0.15), ("a", 0.01, 0.65), ("a", 0.01, 0.65), ("b", 0, 1)]
    assert search.after(Progress(1, 80, 100), 0.002, sign=-1).gap == 0.25


def test_a_sweep_hands_over_every_point_once():
    page = Listener()
    sweep_each(page, STUDY, {"saa": [0.0], "exact": [0.0, 2.0, 4.0]}, Effort())
    points = sorted((each.method, each.radius, round(each.worst_case_cvar, 6)) for each in page.pieces)
    assert points == [("exact", 0, 30), ("exact", 2, 35), ("exact", 4, 38), ("saa", 0, 30)]


def test_a_cancelled_sweep_keeps_only_what_was_proven():
    page = Listener(enough=1)
    sweep_each(page, STUDY, {"compact": [0.0, 2.0, 4.0], "distorted": [0.0]}, Effort())
    assert {(each.method, each.status) for each in page.pieces} == {("compact", "solved")}
