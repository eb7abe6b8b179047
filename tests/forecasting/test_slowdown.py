from fractions import Fraction as F

import numpy as np
import pytest

from fpmsp_core import TFN
from fpmsp_core.forecasting import finish, slowdown
from fpmsp_core.forecasting.slowdown import NODES, Stretch, nodes
from tests.forecasting.oracle import close, truth

ENDS = np.array([0.0, 1.0])
STRETCH = Stretch.of(F(2), F(5), TFN(2, 3, 6))  # the product runs from 4 to 30


def test_the_nodes_are_the_middles_of_equally_likely_ranges():
    values = nodes(0.25)
    assert len(values) == NODES
    middles = 1 - np.array([0.5, 9.5, NODES - 0.5]) / NODES
    assert truth([(0, 0.25, 1)], values[[0, 9, -1]]) == close(middles)


def test_the_parts_of_the_error_add_up_to_no_more_than_is_stated():
    assert finish.TABLE_ERROR + slowdown.ERROR + finish._SLIGHT <= finish.ERROR


@pytest.mark.parametrize(("x", "y"), [(0, 1), (1, 0), (0.3, 0.6)])
def test_the_shares_give_the_product(x, y):
    share = STRETCH.finish * x + (STRETCH.factor + STRETCH.both * x) * y
    assert 4 + 26 * share == close((2 + 3 * x) * (2 + 4 * y))
    assert STRETCH.mode == 0.25


def test_a_uniform_finish_has_a_closed_form():
    """By 1, a finish from 0 to 2 has the chance E(1 / factor) / 2."""
    stretch = Stretch.of(F(0), F(2), TFN(1, 1, 2))
    assert stretch.chance(1 / 4, ENDS, ENDS) == pytest.approx(2 * np.log(2) - 1, abs=1e-6)


@pytest.mark.parametrize("worst", [3, 3 + F(1, 10**400)])
def test_a_certain_finish_leaves_the_factor_s_own_distribution(worst):
    stretch = Stretch.of(F(3), worst, TFN(1, 2, 5))
    for chances in np.ones(2), ENDS:
        assert stretch.chance(0.5, ENDS, chances) == pytest.approx(2 / 3, abs=slowdown.ERROR)


@pytest.mark.parametrize("level", [0.001, 0.9])
def test_a_quantile_is_the_least_share_with_its_chance(level):
    share = STRETCH.quantile(level, ENDS, ENDS)
    assert STRETCH.chance(share - 1e-11, ENDS, ENDS) < level <= STRETCH.chance(share, ENDS, ENDS)


def test_a_quantile_is_where_a_flat_stretch_starts():
    table = np.array([0, 0.1, 0.9, 1]), np.array([0, 0.5, 0.5, 1])
    assert Stretch.of(F(0), F(1), TFN(1, 1, 2)).quantile(0.5, *table) == pytest.approx(0.1, 0.01)
