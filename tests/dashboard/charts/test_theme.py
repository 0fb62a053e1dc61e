import html
from itertools import combinations

import numpy as np
import pytest

from dashboard.charts.theme import SPARE_STYLES, STYLES, distinct_styles, name_axis, plain, style
from engine.methods import METHODS
from tests.roads import HOSTILE

# What protanopes and deuteranopes see of linear RGB (Viénot, Brettel and Mollon, 1999).
PROTAN = np.array([[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]])
DEUTAN = np.array([[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]])


def linear(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)


def contrast(one, other):
    dark, light = sorted(linear(colour) @ [0.2126, 0.7152, 0.0722] + 0.05 for colour in (one, other))
    return light / dark


def test_every_method_and_the_users_own_decision_look_unlike_any_other(monkeypatch):
    monkeypatch.setitem(METHODS, "new", METHODS["exact"])
    for trait in zip(*map(style, [*METHODS, "given"]), strict=True):
        assert len(set(trait)) == len(METHODS) + 1


@pytest.mark.parametrize("methods", [["exact"] * 20, ["saa", "exact"] * 10, [*METHODS] * 2])
def test_twenty_runs_have_twenty_colours(methods):
    styles = distinct_styles(methods)
    assert len({each.colour for each in styles}) == len(methods)
    assert styles[0] == STYLES[methods[0]]


@pytest.mark.parametrize("background", ["#FFFFFF", "#10161D"])
def test_every_colour_stands_out_in_both_themes(background):
    assert min(contrast(each.colour, background) for each in (*STYLES.values(), *SPARE_STYLES)) >= 3


@pytest.mark.parametrize("eye", [PROTAN, DEUTAN])
def test_the_methods_most_often_drawn_together_differ_in_colour_alone(eye):
    seen = [(eye @ linear(STYLES[method].colour)).clip(0) ** (1 / 2.2) for method in ("exact", "saa", "distorted")]
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 0.25


def test_plain_text_holds_no_markup_and_loses_nothing():
    assert not any(markup in plain(HOSTILE) for markup in ("<", "%{", "#000001"))
    assert html.unescape(plain(HOSTILE)) == HOSTILE


def test_long_names_that_shorten_alike_stay_apart_on_an_axis():
    names = [f"the same long beginning {middle} the same end" for middle in "ab"]
    axis = name_axis(names)
    assert axis["categoryarray"] == names
    assert all(len(axis["labelalias"][name]) <= 24 for name in names)
