"""The facts about one triangle on which the forecast's error bound rests."""

from fractions import Fraction

import numpy as np
import pytest

from fpmsp_core import TFN
from fpmsp_core.forecasting import triangles
from tests.forecasting.oracle import close, transform, truth, within
from tests.integration import sum_chance

pytestmark = pytest.mark.parametrize("mode", [0, 1e-9, 0.01, 0.25, 0.5, 0.8, 1])


def sides(mode):
    return np.array([float(mode)]), np.array([1.0 - mode])


def test_the_characteristic_function_is_the_integral(mode):
    k = np.arange(1, 201)
    about_mode = transform(mode, 1j * k) * np.exp(1j * k * (1 - 2 * mode) / 3)
    assert within(triangles.characteristic(*sides(mode), 200)[0], about_mode, 1e-12)


def test_the_overrun_and_the_quantiles_agree_with_integration(mode):
    times, levels = np.linspace(-1, 4, 11), np.array([0, 0.005, 0.3, 0.6, 0.9, 1])
    late = triangles.overrun(*(3 * side for side in sides(mode)), 3 - times)
    assert within(1 - late, truth([(0, 3 * mode, 3)], times), 1e-14)
    assert within(truth([(0, mode, 1)], triangles.quantiles(mode, levels)), levels, 1e-14)


@pytest.mark.parametrize("other", [(0, 0, 3), (0, 0.3, 0.3), (0, 0.5, 2), (0, 1e-7, 1e-6)])
def test_the_sum_of_two_is_exact(mode, other):
    pair, shorts = (TFN(0, mode, 1), TFN(*other)), np.linspace(-0.1, 1.1, 13) * (1 + other[2])
    truths = [1 - sum_chance(pair, 1 + pair[1].r - Fraction(short)) for short in shorts]
    rise, fall = np.array([mode, other[1]]), np.array([1 - mode, other[2] - other[1]])
    for order in [0, 1], [1, 0]:
        late = triangles.overrun_of_two(rise[order], fall[order], shorts)
        assert late == pytest.approx(np.array(truths, float), abs=1e-13)


def test_the_envelope_bounds_it(mode):
    rise, fall = sides(mode)
    moduli = np.abs(triangles.characteristic(rise / 5, fall / 5, 5000)[0])
    envelope = np.exp(triangles.log_envelope(rise, fall, np.arange(1, 5001) / 5))
    assert (moduli <= envelope + 1e-11).all()


def test_the_envelope_falls_ever_faster_from_a_parabola_to_the_changes_of_slope(mode):
    rise, fall = sides(mode)
    logs = triangles.log_envelope(rise, fall, 2.0 ** np.arange(-4, 50))
    assert (np.diff(logs) < 0).all()
    assert (np.diff(logs, 2) < 1e-12).all()
    assert logs[0] == pytest.approx(-(2.0**-8) / 48, rel=1e-3)
    far = 4 / (mode * (1 - mode) * 2.0**98) if 0 < mode < 1 else 24**0.5 / 2**49
    assert np.exp(logs[-1]) == close(far)


def test_a_triangle_is_sub_gaussian_with_a_quarter_of_its_width(mode):
    z = np.linspace(-60, 60, 120)
    assert (np.log(transform(mode, z)) <= z * z / 32).all()


def test_the_cumulants_leave_out_no_more_than_is_stated(mode):
    assert np.abs(np.log(transform(mode, 3 * np.exp(1j * np.arange(0, 6.3, 0.05))))).max() < 0.8
    z = 1j * np.array([0.5, 0.8, 1])
    series = sum(c * z**k for k, c in enumerate(triangles.cumulants(*sides(mode)), start=2))
    assert (np.abs(series - np.log(transform(mode, z))) < 1.2 * np.abs(z / 3) ** 13).all()


def test_the_cumulants_are_the_taylor_coefficients(mode):
    circle = 3 * np.exp(2j * np.pi * np.arange(64) / 64)
    by_cauchy = np.fft.fft(np.log(transform(mode, circle))).real[2:13] / 64
    found = np.ravel(triangles.cumulants(*(3 * side for side in sides(mode))))
    assert within(found, by_cauchy, 1e-13)
