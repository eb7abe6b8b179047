from fractions import Fraction as F

import attrs
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import CENTROID, SIGNED_DISTANCE, TFN, Ranking
from fpmsp_core.strategies import rankings, tfns, times
from tests.support import refused


@given(rankings(), tfns(), tfns(), times())
def test_rankings_are_linear(rank, a, b, k):
    assert rank(a + b * k) == rank(a) + k * rank(b)
    assert rank(TFN.crisp(k)) == k


@given(tfns(), st.fractions(0, 1))
def test_each_ranking_has_its_formula(t, k):
    assert SIGNED_DISTANCE(t) == t.signed_distance == (t.p + 2 * t.q + t.r) / 4
    assert CENTROID(t) == t.centroid
    assert Ranking.pessimism(k)(t) == ((1 - k) * t.p + t.q + k * t.r) / 2


def test_rankings_name_themselves():
    assert str(Ranking.pessimism(0.5)) == "signed distance"
    assert str(Ranking(0, 0, 1)) == "worst case"
    assert str(CENTROID) == "centroid"
    assert str(Ranking.pessimism(0.8)) == "pessimism 0.8"
    assert str(Ranking(F(1, 6), F(2, 3), F(1, 6))) == "weights 1/6, 2/3, 1/6"


def test_an_invalid_ranking_cannot_be_built():
    with refused("pessimism must be from 0 to 1, got 1.1"):
        Ranking.pessimism(1.1)
    with refused("a ranking's weight must be at least 0, got -1"):
        Ranking(-1, 1, 1)
    with refused("a ranking's weights must add up to 1, got 0.25, 1, 0.25"):
        attrs.evolve(SIGNED_DISTANCE, q_weight=1)
