"""The facts about one triangle on which the forecast's error bound rests."""

from fractions import Fraction

import numpy as np
import pytest

from fpmsp_core import TFN
from fpmsp_core.forecasting import triangles
from tests.integration import sum_chance

pytestmark = pytest.mark.parametrize("mode", [0, 1e-9, 0.01, 0.1, 0.25, 0.4, 0.5, 0.8, 1])


def transform(mode, z):
    """E exp(z (X - mean)) for the triangle (0, mode, 1), by quadrature over each side."""
    x, w = np.polynomial.legendre.leggauss(200)
    x, w = (x + 1) / 2, w / 2
    points = np.append(mode * x, 1 - (1 - mode) * x) - (1 + mode) / 3
    return np.exp(np.outer(z, points)) @ np.append(2 * mode * x * w, 2 * (1 - mode) * x * w)


def sides(mode):
    return np.array([float(mode)]), np.array([1.0 - mode])


def test_the_characteristic_function_is_the_integral(mode):
    k = np.arange(1, 201)
    about_mode = transform(mode, 1j * k) * np.exp(1j * k * (1 - 2 * mode) / 3)
    assert triangles.characteristic(*sides(mode), 200)[0] == pytest.approx(about_mode, abs=1e-12)


@pytest.mark.parametrize("other", [(0, 0, 3), (0, 0.3, 0.3), (0, 0.5, 2), (0, 1e-7, 1e-6)])
def test_the_sum_of_two_is_exact(mode, other):
    pair, shorts = (TFN(0, mode, 1), TFN(*other)), np.linspace(-0.1, 1.1, 25) * (1 + other[2])
    truths = [1 - sum_chance(pair, 1 + pair[1].r - Fraction(short)) for short in shorts]
    rise, fall = np.array([mode, other[1]]), np.array([1 - mode, other[2] - other[1]])
    for order in [0, 1], [1, 0]:
        late = triangles.overrun_of_two(rise[order], fall[order], shorts)
        assert late == pytest.approx(np.array(truths, float), abs=1e-13)


def test_the_envelope_bounds_it(mode):
    rise, fall = sides(mode)
    moduli = np.abs(triangles.characteristic(rise / 20, fall / 20, 40_000)[0])
    envelope = np.exp(triangles.log_envelope(rise, fall, np.arange(1, 40_001) / 20))
    assert (moduli <= envelope + 1e-11).all()


def test_a_triangle_is_sub_gaussian_with_a_quarter_of_its_width(mode):
    z = np.linspace(-60, 60, 1200)
    assert (np.log(transform(mode, z)) <= z * z / 32).all()


def test_the_cumulants_leave_out_no_more_than_is_stated(mode):
    assert np.abs(np.log(transform(mode, 3 * np.exp(1j * np.arange(0, 6.3, 0.01))))).max() < 0.8
    z = 1j * np.array([0.5, 0.8, 1])
    series = sum(c * z**k for k, c in enumerate(triangles.cumulants(*sides(mode)), start=2))
    assert (np.abs(series - np.log(transform(mode, z))) < 1.2 * np.abs(z / 3) ** 13).all()
