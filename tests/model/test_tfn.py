from fractions import Fraction as F

import attrs
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from fpmsp_core import TFN
from fpmsp_core.strategies import tfns, times
from tests.support import refused

signed = tfns(st.fractions(-50, 50, max_denominator=8) | times())
levels = st.fractions(0, 1, max_denominator=50)


@given(signed, signed, signed)
def test_addition_is_commutative_and_associative_with_an_identity(a, b, c):
    assert a + b == b + a
    assert (a + b) + c == a + (b + c) == sum([a, b, c])
    assert a + TFN.crisp(0) == a


@given(signed, signed, times(), times())
def test_scaling_distributes(a, b, k, h):
    assert k * (a + b) == a * k + b * k
    assert a * (k + h) == a * k + a * h
    assert a * 1 == a
    assert (a * (k + 1)) / (k + 1) == a


@given(signed, levels, st.fractions(-1, 2, max_denominator=20))
def test_membership_agrees_with_alpha_cuts(time, level, place):
    assume(level > 0)
    low, high = time.alpha_cut(level)
    for x in low, high, time.p + place * (time.r - time.p), time.p - 1, time.r + 1:
        assert (low <= x <= high) == (time.membership(x) >= level)


@given(signed)
def test_centroid_agrees_with_the_integral(time):
    """Milne's rule is exact for cubics, and needs no value at a corner."""
    assume(time.p < time.r)

    def integral(f):
        return sum(
            (b - a) / 3 * weight * f(a + (b - a) * F(k, 4))
            for a, b in [(time.p, time.q), (time.q, time.r)]
            for k, weight in [(1, 2), (2, -1), (3, 2)]
        )

    assert time.centroid == integral(lambda x: x * time.membership(x)) / integral(time.membership)


def test_a_worked_example():
    time = TFN(10, 13, 22)
    assert (time.signed_distance, time.centroid) == (F(29, 2), 15)
    assert [time.membership(x) for x in (9, 10, 11, 13, 19, 22, 23)] == [
        0,
        0,
        F(1, 3),
        1,
        F(1, 3),
        0,
        0,
    ]
    assert [time.alpha_cut(a) for a in (0, 0.5, 1)] == [(10, 22), (11.5, 17.5), (13, 13)]
    assert time + TFN(1, 2, 3) == TFN(11, 15, 25)
    assert np.float32(0.1) * time == time * 0.1 == TFN(1, 1.3, 2.2)
    assert TFN.crisp(0.1).membership(0.1) == 1
    assert repr(time / 3) == "TFN(10/3, 13/3, 22/3)"


def test_equality_is_structural_and_there_is_no_order():
    a, b = TFN(1, 2, 3), TFN.crisp(2)
    assert a.signed_distance == b.signed_distance
    assert a != b
    assert len({a, b, TFN(1.0, F(2), 3)}) == 2


@pytest.mark.parametrize(
    "misuse",
    [lambda a: a < a, lambda a: a + 1, lambda a: 1 + a, lambda a: False + a, lambda a: a - a],
)
def test_other_arithmetic_is_undefined(misuse):
    with pytest.raises(TypeError):
        misuse(TFN(1, 2, 3))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: TFN(2, 1, 3), "a TFN needs p <= q <= r, got (2, 1, 3)"),
        (lambda: attrs.evolve(TFN(1, 2, 3), q=3.5), "a TFN needs p <= q <= r, got (1, 3.5, 3)"),
        (lambda: TFN(True, 2, 3), "p must be a number, got True"),
        (lambda: TFN(1, float("nan"), 3), "q must be finite, got NaN"),
        (lambda: TFN(1, 2, float("inf")), "r must be finite, got Infinity"),
        (lambda: TFN(True, F(2), F(3)), "p must be a number, got True"),
        (lambda: TFN(F(0), True, F(3)), "q must be a number, got True"),
        (lambda: TFN(F(0), F(1), True), "r must be a number, got True"),
        (lambda: TFN.crisp("1"), "a crisp value must be a number, got '1'"),
        (lambda: TFN(1, 2, 3) * -1, "a TFN's factor must be at least 0, got -1"),
        (lambda: TFN(1, 2, 3) / 0, "a TFN's divisor must be above 0, got 0"),
        (lambda: TFN(1, 2, 3).alpha_cut(2), "alpha must be from 0 to 1, got 2"),
        (lambda: TFN(1, 2, 3).membership(None), "x must be a number, got None"),
    ],
)
def test_an_invalid_tfn_cannot_be_built(make, message):
    with refused(message):
        make()
