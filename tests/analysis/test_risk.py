from fractions import Fraction as F
from itertools import accumulate

import pytest
from hypothesis import given

from fpmsp_core import FpmspError, Schedule, risk
from fpmsp_core.analysis.timetable import moments
from fpmsp_core.strategies import schedules
from tests.support import TABLE_6, build, from_numbers, refused, shop_instances


def test_the_paper_s_safest_schedule(paper):
    """The expected figures come from two million samples drawn by another program."""
    schedule = from_numbers(paper, TABLE_6[0])
    odds = risk(schedule, 30)
    assert (odds.possibility, odds.necessity) == (1, F(13, 27))
    assert odds.probability == pytest.approx(0.838, abs=0.004)
    assert (odds.median, odds.percentile_90) == pytest.approx((27.8, 30.9), abs=0.06)
    assert odds == risk(schedule, 30) != risk(schedule, 30, seed=1)


def test_sampling_agrees_with_the_triangular_distribution():
    """Each machine is done by 3 with probability 1 - 1/12, independently."""
    schedule = Schedule(build([(0, 1, 4), (0, 2, 8)], [1, 2]), [0, 1])
    assert risk(schedule, 3).probability == pytest.approx((11 / 12) ** 2, abs=0.004)


@given(schedules())
def test_certain_outcomes_are_exact(schedule):
    best, worst = schedule.best_case, schedule.worst_case
    odds = risk(schedule, worst, samples=20)
    assert odds.probability == odds.necessity == 1
    assert float(best) <= odds.median <= odds.percentile_90 <= float(worst) * (1 + 1e-12)
    if best:
        assert risk(schedule, best * (1 - F(1, 10**30)), samples=20).probability == 0


@pytest.mark.parametrize("deadline", [1e305, 10**400, F(1, 10**600)])
def test_a_deadline_that_could_not_be_saved_is_refused(paper, deadline):
    with pytest.raises(FpmspError, match="the deadline is too large or too fine"):
        risk(from_numbers(paper, TABLE_6[0]), deadline)


def test_samples_are_capped(paper):
    with refused("samples must be at most 10,000,000 for 9 jobs, got 1,000,000,000"):
        risk(from_numbers(paper, TABLE_6[0]), 30, samples=10**9)


@given(schedules() | schedules(shop_instances))
def test_the_timetable_runs_from_each_start_to_each_completion_time(schedule):
    for machine in schedule.instance.machines:
        times = [job.time_on(machine) for job in schedule.jobs_by_machine[machine.name]]
        ends = list(accumulate(times, initial=machine.busy_until)) if times else []
        assert moments(schedule, machine) == [[float(getattr(t, x)) for t in ends] for x in "pqr"]
        assert ends[-1:] in ([], [schedule.completion_times[machine.name]])
