"""A `Forecast` from a table that is small enough to check by eye."""

from fractions import Fraction as F
from math import nextafter

import numpy as np
import pytest

from fpmsp_core import TFN, Forecast, Schedule, forecast
from fpmsp_core.forecasting import series
from fpmsp_core.forecasting.finish import TABLE_ERROR, from_table, outlook
from tests.forecasting.oracle import close, truth, within
from tests.integration import plan_chance
from tests.support import build, refused

ODDS = Forecast(0, F(10), F(18), (0, 0.25, 0.5, 0.75, 1), (0.125, 0.5, 0.5, 0.75, 1))
HAIR = F(1, 10**40)


def apart(*times):
    return Schedule(build(times, [1] * len(times)), range(len(times)))


def test_a_chance_is_on_the_line_between_two_rows():
    chances = [ODDS.chance(time) for time in (10 - HAIR, 10, 11, 12, 13, 15, 17, 18, 19)]
    assert chances == [0, 0.125, 0.3125, 0.5, 0.5, 0.625, 0.875, 1, 1]
    assert 1 - 1e-12 < ODDS.chance(18 - HAIR) < 1


def test_a_quantile_is_the_first_time_on_that_line():
    levels = [0, 0.1, 0.125, 0.3125, 0.5, 0.625, 0.875, 1]
    assert [ODDS.quantile(level) for level in levels] == [10, 10, 10, 11, 12, 15, 17, 18]


def test_only_the_worst_case_is_certain():
    early = Forecast(0, F(0), F(8), (0, 0.25, 0.5, 1), (0, 0, 1, 1))
    assert (early.quantile(0), early.quantile(1 - 1e-13), early.quantile(1)) == (0, 8, 8)
    assert early.quantile(F(early.chance(7))) == close(4)


def test_a_quantile_is_rounded_up_to_the_next_float():
    third = forecast(Schedule(build([1], [3]), [0]))
    assert third.quantile(1) == nextafter(1 / 3, 1)


def test_the_mean_is_the_area_above_the_line():
    assert ODDS.mean == 10 + 2 * (0.6875 + 0.5 + 0.375 + 0.125)
    assert forecast(apart((1, 2, 6)), slowdown=TFN(1, 2, 6)).mean == pytest.approx(9, abs=1e-3)


def test_times_up_to_1e308_can_be_floats():
    assert forecast(apart(10**308)).mean == 1e308
    with refused("the times must be below 1e308 to be used in floating point"):
        forecast(apart(10**308 + 1)).quantile(0)


def test_slight_chances_are_rounded_to_0_and_1():
    plan = outlook(apart((0, 4, 8))).plan
    chances = np.array([0, 1e-6, 2e-6, 0.5, 1 - 2e-6, 1 - 1e-6])
    odds = from_table(plan, np.arange(1, 7) / 8, chances, 0, None)
    assert [odds.chance(t) for t in range(7)] == close([0, 0, 0, 2e-6, 0.5, 1 - 2e-6, 1])
    assert odds.mean == close(4)


def test_a_table_is_completed_at_the_best_and_the_worst_case():
    plan, chances = outlook(apart((0, 4, 8), 4)).plan, np.array([0.25, 0.5])
    inner = from_table(plan, np.array([0.125, 0.25]), chances, 0, None)
    assert [inner.chance(time) for time in (4, 4.5, 6, 7)] == [0, 0.125, 0.5, 0.75]
    outer = from_table(plan, np.array([-0.25, 0.75]), chances, 0, None)
    assert [outer.chance(time) for time in (4, 6)] == [0.25, 0.375]


def test_the_best_case_has_a_chance_only_if_crisp_machines_set_it():
    crisp, fuzzy = (forecast(apart((0, 4, 8), other)) for other in (4, (4, 4, 5)))
    assert (crisp.chance(4), crisp.quantile(0.3), fuzzy.chance(4)) == (0.5, 4, 0)
    assert crisp.error == fuzzy.error == 1e-4


@pytest.mark.parametrize(("error", "stated"), [(0, 1e-4), (TABLE_ERROR, 1e-4), (1e-3, 1.032e-3)])
def test_an_error_beyond_the_table_s_share_is_added(error, stated):
    seen = outlook(apart((0, 4, 8)))
    odds = from_table(seen.plan, seen.table.times, seen.table.chances, error, None)
    assert odds.error == close(stated)


@pytest.mark.parametrize(
    ("times", "slowdown", "end"),
    [([], None, 0), ([0], TFN(1, 2, 3), 0), ([3], None, 3), ([3], TFN.crisp(2), 6)],
)
def test_a_certain_finish_is_a_step(times, slowdown, end):
    schedule = Schedule(build(times, [1]), [0] * len(times))
    assert forecast(schedule, slowdown=slowdown) == Forecast(0, F(end), F(end))


def test_a_crisp_slowdown_scales_the_times():
    plain, slow = (forecast(apart((1, 2, 6)), slowdown=by) for by in (None, TFN.crisp(3)))
    assert [slow.chance(3 * t) for t in range(8)] == [plain.chance(t) for t in range(8)]


def test_a_slowdown_stretches_the_range_and_the_quantiles():
    odds = forecast(apart((2, 3, 5)), slowdown=TFN(2, 3, 4))
    assert (odds.quantile(0), odds.quantile(1), odds.chance(4), odds.chance(20)) == (4, 20, 0, 1)
    assert odds.chance(20 - HAIR) < 1
    assert odds.chance(odds.quantile(0.3)) == close(0.3)


@pytest.mark.parametrize("mode", [2, 3, 6])
def test_a_slowdown_on_a_crisp_plan_is_its_own_triangle(mode):
    odds, times = forecast(apart(2), slowdown=TFN(2, mode, 6)), np.linspace(4, 12, 38)
    chances = np.array([odds.chance(time) for time in times])
    assert odds.error == 1e-4
    assert within(chances, truth([(4, 2 * mode, 12)], times), 1 / (4 * 128**2))
    assert odds.chance(2 * mode) == pytest.approx((mode - 2) / 4, abs=1e-12)
    assert odds.mean == pytest.approx((16 + 2 * mode) / 3, abs=1e-4)


def test_a_range_too_narrow_for_floats_shows_in_the_error():
    odds = forecast(apart((0, 1, 2), (1, 1, 1 + F(1, 10**200))))
    assert odds.error == pytest.approx(0.5, abs=1e-3)
    assert odds.chance(1.5) == pytest.approx(0.875, abs=1e-4)


def test_bad_arguments():
    schedule = apart(1)
    with refused("the slowdown must be above 0, got (0, 1, 2)"):
        forecast(schedule, slowdown=TFN(0, 1, 2))
    with refused("the slowdown must be of type TFN, got 2"):
        forecast(schedule, slowdown=2)
    with refused("schedule must be of type Schedule, got None"):
        forecast(None)
    with refused("the time must be a number, got 'soon'"):
        forecast(schedule).chance("soon")
    with refused("the confidence must be from 0 to 1, got 90"):
        forecast(schedule).quantile(90)


def test_the_error_grows_if_the_series_must_be_cut_short(monkeypatch):
    monkeypatch.setattr(series, "_MOST_TERMS", 16)
    schedule = Schedule(build([(0, 0, 1000), (0, 0, 1), (0, 0, 1)], [1]), [0] * 3)
    odds = forecast(schedule)
    worst = max(abs(odds.chance(t) - plan_chance(schedule.instance, [0] * 3, t)) for t in range(30))
    assert 1e-3 < worst <= odds.error
