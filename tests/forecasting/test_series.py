from math import pi

import numpy as np
import pytest

from fpmsp_core.forecasting import series, triangles
from fpmsp_core.forecasting.ramps import Ramps
from fpmsp_core.forecasting.series import Curves, _lengths, _terms, _tips
from tests.forecasting.oracle import close, sums_of, transform, truth, within

SMOOTH, SHARP = [(0, 1, 2), (1, 2, 4), (0, 1, 3)], [(0, 8, 8), (0, 0, 0.125)]
MACHINES = [
    [(5, 5, 5)],
    [(1, 2, 9)],
    SMOOTH,
    SHARP,
    [(0, 0, 3), (0, 3, 3), (1, 2, 3)],
    [(2, 2, 2)],
    [(3, 7, 7)],
    [(1, 1, 9), (0, 0.25, 0.25)],
    [(0, 0.125, 0.25)] * 18,
    [(2, 3, 4), (0, 1, 3), (0, 1, 3)],
    [(0, 3, 20), (0, 1, 2), (0, 0.0078125, 0.03125)],
    [(1, 2, 3), (0, 2, 4), (1, 3, 4)],
    [(3, 3, 3)],
    [(0, 0, 1)],
    [(0, 6, 6), (0, 0.125, 0.125)],
    [(0, 0, 6), (0, 0, 0.125), (0, 0, 0.125)],
]
TIMES = np.array([-1, 0, 0.5, 1.5, 2, 3, 3.75, 4.5, 5, 6, 7.5, 8, 8.5, 9, 10.5, 20, 23, 40])


def truths(times):
    return np.array([truth(held, times) for held in MACHINES])


@pytest.mark.parametrize("floor", [-1, 7.5])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-7, np.geomspace(1e-3, 1e-9, len(MACHINES))])
def test_each_chance_is_within_its_error_and_that_within_the_tolerance(tolerance, floor):
    curves, times = Curves(sums_of(*MACHINES), tolerance, floor), TIMES[floor <= TIMES]
    chances = curves.at(times)
    assert within(chances, truths(times), curves.errors[:, None])
    assert (curves.errors <= tolerance).all()
    assert (chances.min(), chances.max()) >= (0, 1) == (0, chances[:, -1].min())


@pytest.mark.parametrize(("block", "count"), [(8, 18), (40, 18), (16, 5), (64, 700)])
def test_the_size_of_a_block_changes_no_chance(monkeypatch, block, count):
    times, sums = np.linspace(0, 10, count), sums_of(*MACHINES[: 16 if count < 99 else 5])
    whole = Curves(sums, 1e-7, 0).at(times)
    monkeypatch.setattr(series, "_BLOCK", block)
    blocks = list(Curves(sums, 1e-7, 0).blocks(times))
    assert sorted(i for members, _ in blocks for i in members) == list(range(len(whole)))
    assert all(within(chances, whole[members], 1e-13) for members, chances in blocks)
    assert {len(members) for members, _ in blocks} == {1, max(block // count, 1)} or block == 16


def test_chances_are_certain_from_the_ends_of_the_range_on():
    chances = Curves(sums_of(SMOOTH, [(0, 0, 3)] * 3), 0.1, 0).at(np.array([0.0, 1, 9]))
    assert (chances[0].tolist(), chances[1, [0, 2]].tolist()) == ([0, 0, 1], [0, 1])


@pytest.mark.parametrize("held", [SHARP, [*SHARP, (0, 0, 0.125)]])
def test_no_chance_is_below_0_or_above_1(held):
    top = sum(r for _, _, r in held)
    times = np.append(np.linspace(0, 0.3, 99), top - np.geomspace(1e-9, 0.3, 99))
    for tolerance in 1e-9, 0.5:
        chances = Curves(sums_of(held), tolerance, 0).at(times)
        assert 0 <= chances.min() <= chances.max() <= 1


def test_no_sums():
    assert Curves(sums_of(), np.zeros(0), 0).at(TIMES).shape == (0, len(TIMES))


@pytest.mark.parametrize("floor", [0, 20.5])
def test_the_error_is_the_sum_of_its_parts(floor):
    """The terms left out, the cumulants left out, four tails beyond the window, and rounding."""
    sums = sums_of([(0, 2, 10), (0, 2, 10), (0, 0.5, 1), *[(0, 0.005, 0.01)] * 9])
    tips, weight = _tips(sums, floor)
    low, high = tips.window(1e-5)
    period = next(2.0**k for k in range(-9, 9) if 2.0**k >= high - low)
    turned = tips._replace(rise=tips.rise * 2 * pi / period, fall=tips.fall * 2 * pi / period)
    *_, (count, _, cut) = _lengths(turned, 9e-4 / weight)
    parts = weight * (cut + _terms(turned, count)[1] + 4e-5) + 1e-12
    assert Curves(sums, 1e-3, floor).errors == pytest.approx(parts, rel=1e-14, abs=0)


def test_what_the_cumulants_leave_out_counts_for_each_stand_in(monkeypatch):
    sums = sums_of(SMOOTH, [(-60, 4, 4), *SMOOTH])
    before = Curves(sums, 1e-3, 0).errors
    monkeypatch.setattr(series, "_terms", lambda s, n: (_terms(s, n)[0], np.ones(len(s.top))))
    assert Curves(sums, 1e-3, 0).errors - before == close([1, 2 * Ramps.of(sums, 0).weight[1]])


def test_a_tip_has_the_same_tail_but_for_its_weight():
    machines = [(0, 1, 9), (0, 0, 3), (0, 1, 1)], [(0, 4, 5)], [(9, 10, 14)], [(9, 9, 11.25)]
    tips, weights = _tips(sums_of(*machines), 11)
    assert tips.rise.tolist() == [2, 0, 1, 4, 1, 0.25]
    assert tips.fall.tolist() == [2, 3, 0, 1, 4, 0.25]
    smaller = [(5, 7, 9), *machines[0][1:]], *machines[1:3], [(10.75, 11, 11.25)]
    for held, tip, weight in zip(machines, smaller, weights, strict=True):
        assert weight * (1 - truth(tip, [11, 12])) == close(1 - truth(held, [11, 12]))


def test_a_weight_does_not_underflow():
    assert _tips(sums_of([(0, 0, 1)] * 99), 98.999)[1] == close([np.exp(-200)])


def envelope(held, k):
    sums = sums_of(held)
    return np.exp(triangles.log_envelope(sums.rise[:, None], sums.fall[:, None], k).sum(axis=0))


def lengths(machines, allowed):
    found = _lengths(sums_of(*machines), np.broadcast_to(allowed, len(machines)))
    return {int(i): count for count, done, _ in found for i in done}


@pytest.mark.parametrize("held", [SMOOTH, [(0, 0, 1)] * 3, [(0, 0.01, 0.01)] * 3])
@pytest.mark.parametrize("allowed", [0.3, 1e-5])
def test_the_terms_left_out_add_up_to_no_more_than_the_error(held, allowed):
    *shorter, (count, done, errors) = _lengths(sums_of(held), np.array([allowed]))
    assert [count for count, _, _ in shorter if count] == [
        2**k for k in range(4, count.bit_length() - 1)
    ]
    beyond = np.arange(count + 1, 4 * count)
    assert done.tolist() == [0]
    assert (envelope(held, beyond) / (pi * beyond)).sum() <= errors[0] <= allowed
    half, whole = envelope(held, np.array([count / 2, count]))
    assert errors == close([whole / (pi * np.log2(half / whole))])
    assert lengths([held], errors[0]) == {0: count}
    assert lengths([held], errors[0] * 0.999) == {0: 2 * count}


def test_only_sums_of_three_or_more_get_many_terms():
    machines = [[(1, 1, 1)], [(0, 0, 1)], SHARP, [(0, 1, 2)] * 2, [*SHARP, (0, 0, 0.01)]]
    found = lengths(machines, 1e-5)
    assert found.pop(4) > 256
    assert found == {2: 0, 3: 32}


@pytest.mark.parametrize(("room", "each"), [(143, 32), (144, 64), (271, 64), (272, 128)])
def test_the_terms_fill_the_room_and_no_more(monkeypatch, room, each):
    monkeypatch.setattr(series, "_MOST_TERMS", room)
    assert lengths([SMOOTH] * 3, [0, 1, 0]) == {0: each, 1: 16, 2: each}


@pytest.mark.parametrize("block", [8, 48, 1 << 16])
def test_the_terms_are_the_characteristic_function_s(monkeypatch, block):
    monkeypatch.setattr(series, "_BLOCK", block)
    narrow = [(0, 0, 1 / 16), (0, 0.02, 0.06), (0, 0.03, 0.05)] * 3
    machines = [(0, 0.1, 0.5), (0, 0.07, 0.07)] * 2, narrow, [(0, 0.04, 0.08), (0, 0, 0.2), *narrow]
    k = np.arange(1, 17)
    terms, lost = _terms(sums_of(*machines), 16)
    for held, row, bound in zip(machines, terms, lost, strict=True):
        exact = np.prod([transform(q / r, 1j * k * r) for _, q, r in held], axis=0) / (1j * pi * k)
        assert np.abs(row - exact).sum() <= bound + 1e-13
        rest = sum(1.2 * (k * r / 3) ** 13 for _, _, r in held if 16 * r <= 1)
        assert bound == close((np.abs(exact) * np.expm1(rest)).sum())
    assert _terms(sums_of(machines[0]), 16)[1].tolist() == [0]
