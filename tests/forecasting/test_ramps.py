import numpy as np
import pytest

from fpmsp_core.forecasting.ramps import Ramps
from fpmsp_core.forecasting.series import Curves
from fpmsp_core.forecasting.table import tabulate
from tests.forecasting.oracle import all_done, sums_of, truth, within

REST = [(0, 0, 1), (0, 0.5, 2)]
PLAIN = [(0, 30, 60), (0, 1, 2)]


def triangles_of(sums, row):
    """A sum's triangles, with all of its top in the last."""
    own = sums.owner == row
    tops = [*[0] * (own.sum() - 1), sums.top[row]]
    sides = zip(tops, sums.rise[own], sums.fall[own], strict=True)
    return [(top - fall - rise, top - fall, top) for top, rise, fall in sides]


@pytest.mark.parametrize("fall", [0, 0.25, 4])
def test_the_stand_ins_give_the_exact_chances_from_the_floor_on(fall):
    held = [(0, 64 - fall, 64), *REST]
    ramps = Ramps.of(sums_of(PLAIN, held), 3)
    assert ramps.start == pytest.approx([-np.inf, 64 - 2 * fall], abs=1e-6)
    times = np.array([3, 20, 55, 60, 63.9, 64.5, 66, 66.9])
    steep, even = ([truth(triangles_of(s, i), times) for i in (0, 1)] for s in ramps[:2])
    mixtures = 1 - (steep + ramps.share[:, None] * np.subtract(even, steep))
    exact = [1 - truth(PLAIN, times), 1 - truth(held, times)]
    assert within(ramps.late(np.arange(2), times, mixtures), exact, 1e-12)
    assert 0 < ramps.weight[1] < 0.75


@pytest.mark.parametrize(
    ("wide", "floor", "is_ramp"),
    [
        ((0, 64, 64), 3, True),
        ((0, 64, 64), 2.9, False),
        ((0, 57.6, 64), 9, True),
        ((0, 57.4, 64), 9, False),
    ],
)
def test_a_ramp_is_four_times_its_edge_and_has_begun_by_the_floor(wide, floor, is_ramp):
    ramps = Ramps.of(sums_of([wide, *REST]), floor)
    assert (ramps.share[0] > 0, ramps.weight[0] < 1) == (is_ramp, is_ramp)


def test_an_edge_is_wide_enough_for_floats():
    ramps = Ramps.of(sums_of([(-5, -3, -3), (0, 0, 1e-17)]), -4)
    assert ramps.even.fall[0] == pytest.approx(5e-9, rel=1e-6)


@pytest.mark.parametrize("scale", [1, 2**-10, 2**-50])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-10])
def test_a_ramp_needs_few_terms_for_any_tolerance(monkeypatch, scale, tolerance):
    monkeypatch.setattr("fpmsp_core.forecasting.series._MOST_TERMS", 1 << 15)
    rest = [(0, 0, scale), (0, scale / 2, 2 * scale), (0, scale, scale)]
    tipped = [(0, 64, 64), (0, 0, 2**-4), *rest]
    machines = [PLAIN, [(0, 64, 64), *rest], [(0, 64 - scale, 64), *rest], tipped]
    times = np.append([4.5, 30, 57], 64 + scale * np.array([-3, -1, 0.5, 1.5, 3, 3.75]))
    curves = Curves(sums_of(*machines), tolerance, 4.5)
    assert (curves.errors <= tolerance).all()
    exact = np.array([truth(held, times) for held in machines])
    assert within(curves.at(times), exact, curves.errors[:, None])


def test_a_ramp_beside_a_tip_has_both_weights():
    held, times = [(0, 64, 64), (0, 0, 16), (0, 1, 1)], np.array([79, 80, 80.75])
    curves = Curves(sums_of(held), 1e-9, 79)
    assert within(curves.at(times)[0], truth(held, times), curves.errors[0])
    assert curves.errors[0] <= 1e-9


@pytest.mark.parametrize("mode", [0, 1])
def test_many_machines_with_a_cliff_keep_the_tolerance(monkeypatch, mode):
    monkeypatch.setattr("fpmsp_core.forecasting.series._MOST_TERMS", 1 << 20)
    kinds = [[(0, mode * r, r), *[(0, 0, 2**-16)] * 2] for r in (1, 1 + 2**-17)]
    found = tabulate(sums_of(*kinds * 100), 1e-3)
    assert found.error <= 1e-3
    times = (found.times[:-1] + found.times[1:])[::-8] / 2
    lines = np.interp(times, found.times, found.chances)
    assert within(lines, all_done(kinds, times) ** 100, found.error)
