"""Each sentence allows exactly the decisions that its words do, over all 16 choices of four elements."""

from itertools import combinations
from operator import eq, ge, le

import pytest

from dashboard.forms.entries import IncompleteError
from dashboard.forms.rules.sentences import SENTENCES, Blanks, sentence_of
from engine import InputError, Row

CHOICES = [set(chosen) for size in range(5) for chosen in combinations("abcd", size)]
GROUPS = {"a": "north", "b": "north", "c": "north", "d": "south"}
AMOUNTS = {"a": 2.5, "b": -1, "c": None, "d": 4}
MEANINGS = {
    "at-most": (Blanks(names="abc", how_many=2), lambda chosen: not chosen >= set("abc")),
    "at-least": (Blanks(names="ab", how_many=1), lambda chosen: "a" in chosen or "b" in chosen),
    "exactly": (Blanks(names="ab", how_many=1), lambda chosen: ("a" in chosen) != ("b" in chosen)),
    "per-group": (Blanks(how_many=1, groups=GROUPS), lambda chosen: len(chosen - {"d"}) < 2),
    "needs": (Blanks("a", "bc"), lambda chosen: "a" not in chosen or chosen >= set("bc")),
    "needs-one": (Blanks("a", "bc"), lambda chosen: "a" not in chosen or "b" in chosen or "c" in chosen),
    "never": (Blanks("a", "bc"), lambda chosen: "a" not in chosen or chosen.isdisjoint("bc")),
    "together": (Blanks("a", "bc"), lambda chosen: chosen >= set("abc") or chosen.isdisjoint("abc")),
    "sum-under": (Blanks(limit=3, amounts=AMOUNTS), lambda chosen: "d" not in chosen or chosen - {"c"} == set("bd")),
    "sum-over": (Blanks(limit=5, amounts=AMOUNTS), lambda chosen: chosen >= set("ad")),
}


def holds(row, chosen):
    return {"<=": le, ">=": ge, "=": eq}[row.sense](sum(row.terms.get(name, 0) for name in chosen), row.rhs)


@pytest.mark.parametrize("key", SENTENCES)
def test_a_sentence_means_what_it_says(key):
    blanks, allows = MEANINGS[key]
    rows = SENTENCES[key].rows(blanks)
    assert [all(holds(row, chosen) for row in rows) for chosen in CHOICES] == [allows(chosen) for chosen in CHOICES]


@pytest.mark.parametrize("key", SENTENCES)
def test_every_row_reads_back_as_the_narrowest_sentence(key):
    for row in SENTENCES[key].rows(MEANINGS[key][0]):
        found, blanks = sentence_of(row)
        assert found == ("at-most" if key == "per-group" else key)
        assert SENTENCES[found].rows(blanks) == [row]


@pytest.mark.parametrize("row", [Row({"a": 2, "b": 3}, "=", 5), Row({}, "<=", 1)])
def test_a_row_that_no_sentence_gives_has_none(row):
    assert sentence_of(row) is None


@pytest.mark.parametrize("key", SENTENCES)
def test_an_empty_sentence_is_unfinished_not_wrong(key):
    with pytest.raises(IncompleteError):
        SENTENCES[key].rows(Blanks())


@pytest.mark.parametrize(
    ("key", "blanks", "words"),
    [
        ("at-least", Blanks(names="ab", how_many=3), "asks for 3 out of 2"),
        ("at-most", Blanks(names="ab", how_many=1.5), "whole number"),
        ("needs", Blanks("a", "ab"), "'a' stands on both sides"),
        ("per-group", Blanks(how_many=3, groups=GROUPS), "would change nothing"),
    ],
)
def test_a_senseless_sentence_is_refused(key, blanks, words):
    with pytest.raises(InputError, match=words):
        SENTENCES[key].rows(blanks)
