import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import risk
from tests import oracle
from tests.studies import seeded


@seeded(100)
@given(st.lists(st.floats(-100, 100), min_size=1, max_size=12), st.floats(0.01, 1))
def test_cvar_is_the_ordered_weighted_average(costs, alpha):
    expected = pytest.approx(oracle.cvar(costs, alpha), abs=1e-6)
    assert risk.owa_weights(len(costs), alpha) @ sorted(costs, reverse=True) == expected
    assert risk.cvar(np.array(costs), alpha) == expected


def test_owa_weights_by_hand():
    assert risk.owa_weights(4, 0.6) == pytest.approx([5 / 12, 5 / 12, 1 / 6, 0])
    assert list(risk.owa_weights(3, 0.1)) == [1, 0, 0]


def test_cvar_with_masses():
    assert risk.cvar(np.array([1.0, 9, 4]), 0.5, np.array([0.6, 0.1, 0.3])) == pytest.approx((0.9 + 1.2 + 0.1) / 0.5)


def test_rounding_does_not_lengthen_the_tail():
    assert 0.28 * 25 > 7
    assert risk.tail_count(25, 0.28) == 7


@pytest.mark.parametrize(("norm", "length"), [(1, 7e200), (2, 5e200), (5000, 4e200), (math.inf, 4e200)])
def test_lengths_do_not_overflow(norm, length):
    assert risk.lengths(np.array([3e200, -4e200]), norm) == pytest.approx(length)
