import numpy as np
import pytest

from fpmsp_core.forecasting import table
from fpmsp_core.forecasting.table import (
    _curves,
    _errors,
    _floor,
    _product,
    bulges,
    splits,
    tabulate,
)
from tests.forecasting.oracle import all_done, close, sums_of, truth, within

THREE = [(0, 1, 2), (0, 0, 3), (0, 2, 2)]
UNEVEN = np.array([0, 1, 3, 3.5, 5]) / 8


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
@pytest.mark.parametrize(
    "machines",
    [
        [THREE, [(0, 0, 6)], [(-4, 1, 1)]],
        [[(0, 1, 1)] * 12],
        [[(0, 0, 2**-20)], [(-8, 0, 8)]],
        [[(-1, 0, 1)], [(-3, 2, 2)]],
    ],
)
def test_a_straight_line_between_rows_is_within_the_error(machines, tolerance):
    found = tabulate(sums_of(*machines), tolerance)
    assert found.error <= tolerance
    assert found.times[0] >= 0
    assert (np.diff(found.times) > 0).all()
    assert (np.diff(found.chances) >= 0).all()
    assert len(found.times) <= 100 + 3 / tolerance**0.5
    cells = np.linspace(0, len(found.times) - 2, 12).astype(int)
    times = (found.times[cells] + found.times[cells + 1]) / 2
    lines = np.interp(times, found.times, found.chances)
    assert within(lines, all_done(machines, times), found.error)


def test_the_table_spans_the_windows_and_states_the_error_of_its_rows():
    sums = sums_of([(0, 1, 1)] * 40, [(0, 0, 1)], [(0, 1, 2)] * 30)
    found = tabulate(sums, 0.03)
    low, high = sums.window(1e-4)
    assert found.times == close(np.linspace(low.max(), high.max(), 65))
    assert found.rows.tolist() == [0, -1, 1]
    errors = _curves(sums, np.array([0, 2]), 0.03 / 8, low.max())[0].errors
    assert found.curves.errors == close(errors)
    rows = found.curves.at(found.times).prod(axis=0)
    assert found.error == close(_errors(found.times, rows, errors.sum() + 3e-4).max())


def test_noisy_rows_are_refined_only_as_far_as_helps(monkeypatch):
    monkeypatch.setattr("fpmsp_core.forecasting.series._MOST_TERMS", 16)
    found = tabulate(sums_of([(0, 8, 8), (0, 0, 0.5), (0, 0, 0.5)]), 1e-6)
    assert 1 < found.error / found.curves.errors[0] <= 4.01
    assert len(found.times) < 200


def test_sums_that_are_done_by_time_0_give_a_table_all_the_same():
    found = tabulate(sums_of([(-9, -9, 0.01)] * 9, [(-1, -1, 0.01)] * 9), 1e-3)
    assert (set(found.times), set(found.chances), found.rows.tolist()) == ({0}, {1}, [-1, 0])
    assert found.error < 1e-3


def test_a_cell_is_split_evenly_by_the_root_of_its_excess():
    places, new = splits(np.array([1.0, 2, 4, 7, 15, 19]), np.array([1, 1.01, 4, 900, 6]))
    assert new == close([3, 5, 6, *range(8, 15), 16, 17, 18])
    assert places.tolist() == [2, 3, 3, *[4] * 7, 5, 5, 5]


def test_equal_sums_share_a_curve_once_there_are_many(monkeypatch):
    pair = [(0, 1, 2), (0, 1, 3)]
    others = [(0, 1, 2), (0, 2, 3)], [(0, 1, 2), (1, 2, 4)], [(0, 0, 2), (0, 1, 3)]
    machines = [THREE, pair, *others, pair, THREE, THREE, pair]
    sums, chosen, times = sums_of(*machines), np.arange(1, 9), np.array([2.0, 4])
    monkeypatch.setattr(table, "_MANY", 8)
    assert _curves(sums, chosen, 1e-4, 0)[1].tolist() == list(range(-1, 8))
    monkeypatch.setattr(table, "_MANY", 7)
    curves, rows = _curves(sums, chosen, 1e-4, 0)
    assert rows.tolist() == [-1, 0, 1, 2, 3, 0, 4, 4, 0]
    assert 1e-6 < curves.errors[rows[1:]].sum() <= 1e-4
    exact = np.array([truth(held, times) for held in machines[1:]])
    assert within(curves.at(times)[rows[1:]], exact, 1e-4)
    shares = 1e-4 / 5 / np.array([3, 1, 1, 1, 2])
    assert curves.errors == close(
        table.Curves(sums.take(chosen[[0, 1, 2, 3, 5]]), shares, 0).errors
    )
    found = tabulate(sums, 1e-3)
    lines = np.interp(times + 1, found.times, found.chances)
    assert within(lines, all_done(machines, times + 1), found.error)


def test_a_product_counts_each_copy():
    machines, times = [THREE, [(0, 1, 5)], [(1, 3, 6)]], np.array([2.0, 4])
    product = _product(table.Curves(sums_of(*machines), 1e-9, 0), np.array([2, 1, 3]), times)
    assert within(product, all_done([THREE, *machines, *machines[2:] * 2], times), 2e-9)


def test_the_floor_is_just_before_the_likeliest_sixth_has_a_slight_chance(monkeypatch):
    wide, late, early = [(0, 0, 16)], [(0, 15, 15)], [(8, 9, 10)]
    sums = sums_of(*[wide] * 3, *[late] * 12, *[early] * 75)
    monkeypatch.setattr(table, "_FEW", 15)
    floor = _floor(sums, 1, 1e-6)
    before, after = all_done([wide] * 3 + [late] * 12, [floor, floor + 15 / 256])
    assert before <= 1e-6 < after
    assert (floor - 1) / 15 * 256 == close(round((floor - 1) / 15 * 256))
    assert _floor(sums, 12, 1e-6) == 12
    assert _floor(sums, 17, 1e-6) == 17
    monkeypatch.setattr(table, "_FEW", 90)
    assert _floor(sums, 1, 1e-6) == 1


@pytest.mark.parametrize(("count", "heeded"), [(6, 5), (72, 12)])
def test_the_floor_allows_for_the_errors_of_its_curves(monkeypatch, count, heeded):
    monkeypatch.setattr(table, "_FEW", 5)
    held = [(0, 0, 1), (0, 1, 1), (0, 1, 1)]
    floor = _floor(sums_of(*[held] * count), 0, 1e-7)
    assert 3e-8 < truth(held, [floor]) ** heeded <= 1e-7


def test_a_floor_can_be_in_the_last_cell(monkeypatch):
    monkeypatch.setattr(table, "_FEW", 5)
    assert _floor(sums_of(*[[(255.5, 256, 256)]] * 6), 0, 1e-6) == 255


def roofs(times, chances, noise):
    """By geometry: the most that the neighbouring chords' extensions leave above each chord."""
    high, low = np.log(chances + noise), np.log(chances - noise)
    found = []
    for k in range(len(times) - 1):
        step, climb = times[k + 1] - times[k], high[k + 1] - high[k]
        onward = (low[k + 2] - high[k + 1]) / (times[k + 2] - times[k + 1]) if k < 3 else 0
        onward = max(onward, 0)  # a chance never falls
        if k == 0:
            found.append(climb - onward * step)
            continue
        slope = (high[k] - low[k - 1]) / (times[k] - times[k - 1])
        meet = (climb - onward * step) / (slope - onward)
        found.append((slope - climb / step) * meet)
    return np.array(found)


@pytest.mark.parametrize("noise", [0, 1e-3, 0.04])
def test_a_bulge_is_where_the_neighbouring_chords_meet(noise):
    rows = np.array([[0.1, 0.3, 0.7, 0.75, 0.9], [0.05, 0.4, 0.8, 0.85, 0.95]])
    expected = np.array([roofs(UNEVEN, row, noise) for row in rows])
    assert bulges(UNEVEN, rows, noise) == close(expected)


def test_a_bulge_is_0_on_a_straight_line_and_stays_finite_beside_a_step():
    assert bulges(UNEVEN, np.exp(UNEVEN - 1), 0)[:3] == pytest.approx([0] * 3, abs=1e-12)
    assert bulges(np.array([0.0, 1]), np.array([0.0, 1]), 1e-40).tolist() == [50]


@pytest.mark.parametrize("noise", [1e-9, 1e-4])
@pytest.mark.parametrize(
    "curve",
    [
        lambda t: np.exp(t - 1),
        lambda t: np.minimum(np.exp(9 * (t - 0.3)), 1),
        lambda t: 1 - (1 - t) ** 2,
        lambda t: t**8,
    ],
)
def test_the_errors_bound_any_log_concave_curve_through_noisy_rows(curve, noise):
    times, fine = np.linspace(0, 1, 17), np.linspace(0, 1, 321)[:-1]
    for signs in np.ones(17), -np.ones(17), (-1) ** np.arange(17):
        rows = np.maximum(curve(times) + noise * signs, 0)
        worst = np.abs(np.interp(fine, times, rows) - curve(fine)).reshape(16, -1).max(axis=1)
        assert (worst <= _errors(times, rows, noise) + 1e-15).all()


def test_an_error_is_the_noise_and_the_bulge_or_the_sag_or_at_most_the_climb():
    rows = np.array([0.1, 0.3, 0.7, 0.75, 0.9])
    above = (rows[1:] + 1e-3) * np.expm1(roofs(UNEVEN, rows, 1e-3))
    assert _errors(UNEVEN, rows, 1e-3) == close(1e-3 + np.minimum(above, np.diff(rows)))
    rows = np.exp(UNEVEN - 1)  # the chord of exp is above it by at most step**2 / 8 of its top
    sag = (rows[1:] + 1e-6) * np.diff(np.log(rows - 1e-6)) ** 2 / 8
    assert _errors(UNEVEN, rows, 1e-6)[:3] == close(1e-6 + sag[:3])
    rows = rows[::-1]  # noise can make rows fall
    assert _errors(UNEVEN, rows, 1e-6)[0] >= rows[0] * np.diff(np.log(rows))[0] ** 2 / 8
    assert _errors(UNEVEN[:2], np.array([0.001, 0.004]), 0.01) == close([0.013])
