import numpy as np
import pandas as pd
import pytest

from dashboard.charts.export import headings, table_of
from dashboard.wording.decisions import decision
from engine import Assignment, Knapsack, Linear, Representatives, Selection, ShortestPath, SpanningTree, Study
from tests.roads import VIA_C, roads

SAMPLES = pd.DataFrame({"a": [1, 3], "b": [2, 6], "c": [5, 7]})
LINKS = {"a": ("y", "z"), "b": ("y", "x"), "c": ("x", "z")}
PAIRS = {"a": ("Ann", "wash"), "b": ("Bo", "dry"), "c": ("Ann", "dry")}
PLACES = {"a": (0, 0), "B": (1, 1), "Ç": (1, -1), "D": (2, 0)}


@pytest.mark.parametrize(
    ("problem", "words", "rows"),
    [
        (Selection(2), "Choose 2 of 3: a, b.", [["a", 2], ["b", 4]]),
        (Linear(), "Choose 2 of 3: a, b.", [["a", 2], ["b", 4]]),
        (
            Knapsack({"c": 9, "b": 2, "a": 1.5}, 3),
            "Choose 2 of 3: a, b. They weigh 3.5; the demand is 3.",
            [["a", 1.5, 2], ["b", 2, 4]],
        ),
        (Representatives({"a": "g", "b": "h", "c": "h"}), "Choose a for g, b for h.", [["a", "g", 2], ["b", "h", 4]]),
        (
            ShortestPath(LINKS, "x", "z", directed=False),
            "Take the route x → y → z (2 links).",
            [["b", "x", "y", 4], ["a", "y", "z", 2]],
        ),
        (SpanningTree(LINKS), "Join all 3 nodes with these links: a, b.", [["a", "y", "z", 2], ["b", "y", "x", 4]]),
        (Assignment(PAIRS), "Give wash to Ann, dry to Bo.", [["a", "Ann", "wash", 2], ["b", "Bo", "dry", 4]]),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_every_kind_tells_its_decision(problem, words, rows):
    told = decision(Study(SAMPLES, problem), ("a", "b"))
    assert told.words() == words
    assert told.table().to_numpy().tolist() == rows
    assert table_of(told.picture()).set_index("Element")["Chosen"].to_dict() == {"a": 1, "b": 1, "c": 0}


@pytest.mark.parametrize("problem", [Selection(0), Knapsack(dict.fromkeys("abc", 1), 0)])
def test_choosing_nothing_is_a_decision(problem):
    told = decision(Study(SAMPLES, problem), ())
    assert told.words().startswith("Choose nothing.")
    assert told.table().empty
    assert table_of(told.picture())["Chosen"].sum() == 0


def test_a_route_runs_through_its_nodes_coordinates():
    figure = decision(roads(), VIA_C, coordinates=PLACES).picture()
    (route,) = [each for each in figure.data if each.name == "Chosen"]
    np.testing.assert_equal([route.x, route.y], [[0, 1, np.nan, 1, 2, np.nan], [0, -1, np.nan, -1, 0, np.nan]])
    assert [(note.x, note.y) for note in figure.layout.annotations] == [(0, 0), (2, 0)]


def test_coordinates_that_lack_a_node_give_way_to_a_layout_and_say_so():
    figure = decision(roads(), VIA_C, coordinates={node: PLACES[node] for node in "aBD"}).picture()
    assert "automatic, because the coordinates lack 'Ç'" in headings(figure)[1]


def test_a_short_route_in_a_large_network_is_shown_close_up():
    arcs = {f"road {at}": (at, at + 1) for at in range(100)}
    study = Study(pd.DataFrame(1, range(1), list(arcs)), ShortestPath(arcs, 50, 52))
    figure = decision(study, ("road 50", "road 51"), coordinates={str(at): (at, 0) for at in range(101)}).picture()
    low, high = figure.layout.xaxis.range
    assert 45 < low < 50 < 52 < high < 57
    assert "close up" in headings(figure)[1]


def test_the_matrix_colours_the_chosen_pairs():
    _, coloured, _ = decision(Study(SAMPLES, Assignment(PAIRS)), ("a", "b")).picture().data
    cells = zip(coloured.y, coloured.x, coloured.z, strict=True)
    assert {(agent, task) for agent, task, picked in cells if picked} == {("Ann", "wash"), ("Bo", "dry")}


def test_names_that_hold_commas_stay_apart():
    names = ("Pears, per kg", "Figs")
    study = Study(pd.DataFrame([[1, 2]], columns=names), Selection(2))
    assert decision(study, names).words() == "Choose 2 of 2: Pears, per kg; Figs."
