import decimal
from fractions import Fraction as F
from statistics import mean, variance

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fpmsp_core import TFN, FpmspError

durations = st.lists(st.fractions(0, 1000, max_denominator=100), min_size=1, max_size=30)


def spread(time):
    p, q, r = time.p, time.q, time.r
    return float((p * p + q * q + r * r - p * q - p * r - q * r) / 18) ** 0.5


@pytest.mark.parametrize("values", [[0], [0, 0], [F(1, 3)], [0.0740114039999753] * 3])
def test_equal_durations_are_certain(values):
    assert TFN.from_samples(values) == TFN.crisp(values[0])


def test_the_points_are_short_decimals():
    # The mean is 63. The deviation is the geometric mean of 15.7 and 0.45 x 63, times the root
    # of 2.45, or 33.0. From 0, that puts the peak at 0.2 of a width of 152.9, starting at 1.8.
    assert TFN.from_samples([50, 62, 55, 90, 58]) == TFN(2, 32, 155)


@given(durations)
@example([0] * 29 + [1000])
@example([1000] * 29 + [0])
@example([F(10**20), 10**20 + F(1, 10**20)])
def test_the_mean_and_a_wider_spread_are_kept_as_far_as_a_triangle_from_zero_can(values):
    time, n = TFN.from_samples(values), len(values)
    assert 0 <= time.p <= mean(values) <= time.r
    if len(set(values)) > 1:
        own, usual = float(variance(map(F, values))) ** 0.5, 0.45 * mean(values)
        wanted = own * (usual / own) ** (4 / (n + 3)) * (1.25 + 6 / n) ** 0.5
        off = float(time.centroid - mean(values))
        assert off + spread(time) == pytest.approx(wanted, rel=0.05)
        assert abs(off) <= 0.03 * wanted or (time.q == 0 and off > 0)


def test_the_peak_follows_the_skew():
    right, left = TFN.from_samples([50] * 90 + [60] * 10), TFN.from_samples([50] * 10 + [60] * 90)
    assert right.q < right.centroid
    assert left.q > left.centroid


@given(durations, st.randoms(), st.integers(-40, 40))
def test_order_and_a_power_of_ten_change_nothing(values, random, power):
    scale = F(10) ** power
    shuffled = [value * scale for value in random.sample(values, len(values))]
    assert TFN.from_samples(shuffled) == TFN.from_samples(values) * scale


def test_any_series_of_numbers_will_do_under_any_decimal_context():
    expected = TFN.from_samples([1.5, 2, 4])
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP, traps=[decimal.Inexact]):
        for values in np.array([1.5, 2, 4]), iter([1.5, 2, 4]), {decimal.Decimal("1.5"), 2, 4}:
            assert TFN.from_samples(values) == expected


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([], "at least one duration"),
        ([1, -1], "each duration must be at least 0"),
        ([float("nan")], "must be finite"),
        ("12", "a series of numbers"),
        (3, "a series of numbers"),
    ],
)
def test_bad_durations_are_refused(values, message):
    with pytest.raises(FpmspError, match=message):
        TFN.from_samples(values)
