import numpy as np

from tests.forecasting.oracle import close, sums_of, truth

MACHINES = [(1, 2, 6), (0, 3, 3)], [(4, 4, 4)], [(2, 2, 5)], [(7, 7, 7)]
SUMS = sums_of(*MACHINES)


def lists(sums):
    return [array.tolist() for array in sums]


def test_the_moments_add():
    assert SUMS.sizes.tolist() == [2, 0, 1, 0]
    assert SUMS.mean == close([5, 4, 3, 7])
    assert SUMS.variance == close([21 / 18 + 0.5, 0, 0.5, 0])
    assert sums_of(MACHINES[1]).variance.dtype == float


def test_sums_are_taken_in_any_order_and_triangles_kept():
    chosen = [2, 1, 0, 2]
    assert lists(SUMS.take(np.array(chosen))) == lists(sums_of(*(MACHINES[i] for i in chosen)))
    assert lists(SUMS.keep(SUMS.fall > 0)) == [[9, 4, 5, 7], [0, 2], [1, 0], [4, 3]]


def test_each_sum_is_multiplied_by_its_own_factor():
    expected = sums_of([(2, 4, 12), (0, 6, 6)], [(4, 4, 4)], [(6, 6, 15)], [(0, 0, 0)])
    assert lists(SUMS.times(np.array([2, 1, 3, 0]))) == lists(expected)


def test_a_window_is_chernoff_s_within_the_range():
    held = [(0, 1, 4)] * 9
    (low,), (high,) = sums_of(held).window(np.exp(-8))
    assert (low, high) == close((15 - 4 * 3, 15 + 4 * 3))  # four deviations of 3
    early, done = truth(held, [low, high])
    assert 0 < max(early, 1 - done) < np.exp(-8)
    assert lists(SUMS.window(1e-9)) == [[1, 4, 2, 7], [9, 4, 5, 7]]
