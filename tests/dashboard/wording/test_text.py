import math

import pytest

from dashboard.wording.text import count, duration, escape, file_name, number, percent


def test_markup_is_escaped_and_kept_on_one_line():
    assert escape("**a** [b](c)\n# $d$ <e>") == r"\*\*a\*\* \[b\]\(c\) \# \$d\$ \<e\>"


@pytest.mark.parametrize(
    ("stem", "expected"),
    [
        ("Road network (generated)", "road-network-generated.csv"),
        ("../../etc/passwd", "etc-passwd.csv"),
        ('a"\r\nb\\c', "a-b-c.csv"),
        ("Søndag 東京", "søndag-東京.csv"),
        ("NUL", "tailwise-nul.csv"),
        ("...", "tailwise.csv"),
        ("x" * 500, "x" * 60 + ".csv"),
    ],
)
def test_file_names_are_safe(stem, expected):
    assert file_name(stem, "csv") == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0, "0"),
        (100.0, "100"),
        (15.714285, "15.71"),
        (-0.00123456, "-0.001235"),
        (1234567.8, "1,234,568"),
        (9.99999, "10"),
        (2.5e-9, "2.5e-09"),
        (math.inf, "∞"),
        (math.nan, "–"),
        (None, "–"),
    ],
)
def test_numbers_read_well_at_any_scale(value, expected):
    assert number(value) == expected


def test_figures_carry_their_units():
    assert [number(2.5, "EUR"), percent(0.125), percent(0.1 + 0.2)] == ["2.5 EUR", "12.5%", "30%"]
    assert [duration(0.0123), duration(12.34), duration(125)] == ["12 ms", "12.3 s", "2 min 5 s"]
    assert [count(1, "row"), count(1200, "row"), count(2, "radius", "radii")] == ["1 row", "1,200 rows", "2 radii"]
