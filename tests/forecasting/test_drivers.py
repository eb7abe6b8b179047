from fractions import Fraction
from itertools import product
from random import Random

import attrs
import numpy as np
import pytest

from fpmsp_core import TFN, Instance, Job, Machine, Schedule, forecast
from fpmsp_core.forecasting import drivers
from fpmsp_core.forecasting.drivers import _shortlist, _trials, last_chances, worth_tightening
from fpmsp_core.forecasting.finish import forecast_of, outlook
from fpmsp_core.forecasting.table import tabulate
from tests.forecasting.oracle import all_done, close, sums_of, within
from tests.support import build, refused

MIXED = [(3, 4, 9), 8, (1, 2, 12), (2, 3, 4), (1, 1, 2), (0, 0, 1)], [0, 1, 2, 0, 0, 3]


def plan(times, machines):
    return Schedule(build(times, [1] * (max(machines, default=0) + 2)), machines)


def random_plan(seed, jobs, machines):
    rng = Random(seed)
    times = [sorted(rng.randint(10, 60) for _ in range(3)) for _ in range(jobs)]
    return [tuple(time) for time in times], [j % machines for j in range(jobs)]


@pytest.mark.parametrize(("times", "machines"), [MIXED, random_plan(0, 30, 8)])
def test_last_chances_agree_with_sampling(times, machines):
    rng, ends = np.random.default_rng(0), np.zeros((max(machines) + 2, 50_000))
    for time, i in zip(times, machines, strict=True):
        ends[i] += rng.triangular(*time, 50_000) if isinstance(time, tuple) else time
    sampled = np.bincount(ends.argmax(axis=0), minlength=len(ends)) / 50_000
    assert list(last_chances(outlook(plan(times, machines))).values()) == pytest.approx(
        sampled, abs=0.007
    )


def test_equal_machines_share_their_chance():
    assert last_chances(outlook(plan([2, 2, 1], [0, 1, 2]))) == {
        "M1": 0.5,
        "M2": 0.5,
        "M3": 0,
        "M4": 0,
    }
    many = last_chances(outlook(plan([(1, 2, 4)] * 1000, [j % 500 for j in range(1000)])))
    assert list(many.values()) == pytest.approx([0.002] * 500 + [0])
    assert last_chances(outlook(plan([], []))) == {"M1": 0, "M2": 0}


def test_last_chances_have_closed_forms():
    """With the distributions t**2 and 2t - t**2, the first is last 5 times in 6."""
    found = last_chances(outlook(plan([(0, 1, 1), (0, 0, 1)], [0, 1])))
    assert list(found.values()) == pytest.approx([5 / 6, 1 / 6, 0], abs=1e-4)
    found = last_chances(outlook(plan([1, (0, 2, 2), 1, (0, 0, 1)], [0, 1, 2, 3])))
    assert list(found.values()) == pytest.approx([1 / 8, 3 / 4, 1 / 8, 0, 0], abs=1e-9)


def test_a_machine_that_cannot_matter_is_never_last():
    found = last_chances(outlook(plan([(0, 0, 1)] * 30 + [(29, 30, 31)], [0] * 30 + [1])))
    assert found == {"M1": 0, "M2": 1, "M3": 0}


@pytest.mark.parametrize(
    ("case", "level", "slowdown"),
    [
        *product([MIXED, random_plan(1, 9, 6)], [0.5, 0.9, 1], [None]),
        (MIXED, 0.5, TFN(1, 1.1, 1.5)),
        (MIXED, 1, TFN(1, 1.1, 1.5)),
        (random_plan(2, 8, 2), 0.9, TFN(1, 1.1, 1.5)),
    ],
)
def test_a_gain_is_what_a_new_forecast_shows(case, level, slowdown):
    schedule = plan(*case)
    instance, now = schedule.instance, forecast(schedule, slowdown=slowdown).quantile(level)

    def gain(job):
        fixed = attrs.evolve(job, time=TFN.crisp(job.time.centroid))
        jobs = [fixed if other is job else other for other in instance.jobs]
        changed = Schedule(attrs.evolve(instance, jobs=jobs), schedule.machine_indices)
        return now - forecast(changed, slowdown=slowdown).quantile(level)

    gains = {job.name: gain(job) for job in instance.jobs}
    found = worth_tightening(outlook(schedule), level, 3, slowdown=slowdown)
    assert found == [(name, pytest.approx(gains[name], abs=0.005)) for name, _ in found]
    expected = [max(gain, 0) for gain in sorted(gains.values(), reverse=True)[:3]]
    assert [*(gain for _, gain in found), 0, 0, 0][:3] == pytest.approx(expected, abs=0.005)
    assert found


def test_nothing_is_worth_tightening_when_a_crisp_machine_decides():
    assert worth_tightening(outlook(plan([5, (1, 2, 3)], [0, 1])), 0.9, 3) == []
    assert worth_tightening(outlook(plan([5, (1, 1, 5.1)], [0, 1])), 0.9, 3) == []
    assert worth_tightening(outlook(plan([], [])), 0.9, 3) == []
    assert worth_tightening(outlook(plan([(1, 2, 3)], [0])), 0.9, 0) == []


def test_the_worst_case_comes_forward_by_a_job_s_headroom_or_its_machine_s_lead():
    times = [(0, 0, 9), (1, 2, 3), (1.5, 3, 3), (9, 9, 11), (0, 0, 10)]
    found = worth_tightening(outlook(plan(times, [0, 0, 0, 1, 2])), 1, 9, slowdown=TFN(1, 1, 2))
    assert found == [("J1", close(8)), ("J2", close(2)), ("J3", close(1))]
    assert worth_tightening(outlook(plan([(0, 0, 3)], [0])), 1, 9) == [("J1", close(2))]
    assert worth_tightening(outlook(plan([(0, 0, 3), (1, 1, 3)], [0, 1])), 1, 9) == []


def test_a_gain_is_in_the_plan_s_own_unit():
    for unit in 1e-20, 1e20:
        found = worth_tightening(outlook(plan([(0, 0, 3 * unit)], [0])), 0.96, 1)
        assert found == [("J1", pytest.approx(1.4 * unit, rel=1e-3, abs=0))]


def test_each_trial_is_the_distribution_with_one_job_at_its_mean():
    machines = [(0, 0, 3)], [(-2, 1, 1), (0, 0, 3), (0, 1, 2)], [(-3, -3, 3)], [(-1, 0.5, 2)]
    sums = sums_of(*machines)
    table = tabulate(sums, 1e-4)
    times, rows = _trials(sums, table, np.array([5, 2, 0, 4]))
    steps = [0.5 - 2**-54, 0.5, 1 - 2**-53, 1]
    assert times.tolist() == sorted({*table.times, *steps})
    some = [*range(0, len(times), 40), *np.searchsorted(times, steps)]
    assert within(rows[0, some], all_done(machines, times[some]), 1e-4)
    for row, (i, j) in zip(rows[1:], [(3, 0), (1, 1), (0, 0), (2, 0)], strict=True):
        changed = [list(held) for held in machines]
        changed[i][j] = (Fraction(sum(machines[i][j])) / 3,) * 3
        exact = all_done(changed, [Fraction(time) for time in times[some]])
        assert within(row[some], exact, 2e-4)


def test_a_trial_is_accurate_for_a_machine_with_a_cliff():
    held = [(0, 8, 8), (0, 0, 1), (0, 0.25, 0.25), (0, 0, 0.25)]
    sums = sums_of(held)
    times, rows = _trials(sums, tabulate(sums, 1e-4), np.array([1]))
    fixed = [held[0], (Fraction(1, 3),) * 3, *held[2:]]
    assert within(rows[1, ::-9], all_done([fixed], times[::-9]), 1e-4)


@pytest.mark.filterwarnings("error")
def test_what_is_left_of_a_machine_may_be_too_narrow_for_floats():
    seen = outlook(plan([(0, 0, 3), *[(0, 1e-17, 2e-17)] * 3], [0] * 4))
    assert worth_tightening(seen, 0.96, 1) == [("J1", pytest.approx(1.4, abs=0.02))]


def test_jobs_that_gain_alike_come_in_their_own_order():
    times = [(0, 0, 3 + 3 * (j % 2)) for j in range(40)]
    found = worth_tightening(outlook(plan(times, [0] * 40)), 1, 40)
    assert [name for name, _ in found] == [f"J{j}" for j in (*range(2, 41, 2), *range(1, 40, 2))]


def shortlist(schedule, confidence, count):
    _, finishes, table = outlook(schedule)
    return finishes.jobs[_shortlist(finishes, table, confidence, count)].tolist()


def test_the_shortlist_is_of_the_widest_jobs_as_far_as_time_allows(monkeypatch):
    schedule = plan([(0, 1, 2), (0, 3, 6), (0, 2, 4), (0, 4, 8), (1, 2, 3)], [0] * 5)
    assert shortlist(schedule, 0.9, 1) == [3, 1, 2, 0, 4]
    monkeypatch.setattr(drivers, "_TRIALS", 3)
    assert shortlist(schedule, 0.9, 1) == [3, 1, 2, 0]
    monkeypatch.setattr(drivers, "_TRIAL_JOBS", 10)
    assert (shortlist(schedule, 0.9, 1), shortlist(schedule, 0.9, 3)) == ([3, 1], [3, 1, 2])


def test_the_shortlist_has_no_busy_time_and_no_job_that_cannot_matter():
    jobs = [Job("a", TFN(29, 29, 30)), *(Job(f"b{k}", TFN(0, 0, 1)) for k in range(30))]
    instance = Instance(jobs, [Machine("A", busy_until=TFN(0, 1, 9)), Machine("B")])
    assert shortlist(Schedule(instance, [0] + [1] * 30), 0.9, 3) == [0]


@pytest.mark.parametrize("level", [0.2, 0.6, 0.9, 0.99])
def test_the_shortlist_weighs_the_deviation_shed_by_the_chance_to_be_late_or_last(level):
    times, machines = random_plan(3, 24, 8)
    schedule = plan(times, machines)
    seen = outlook(schedule)
    time, last = forecast_of(seen, None).quantile(level), list(last_chances(seen).values())
    squares = [(p * p + q * q + r * r - p * q - p * r - q * r) / 18 for p, q, r in times]

    def score(j):
        i, whole = machines[j], sum(squares[machines[j] :: 8])
        weight = 1 - all_done([times[i::8]], [round(time, 2)])[0] + (1 - level) * last[i]
        return weight * (whole**0.5 - (whole - squares[j]) ** 0.5)

    assert shortlist(schedule, level, 1)[:12] == sorted(range(24), key=score, reverse=True)[:12]


def test_bad_arguments():
    seen = outlook(plan([1], [0]))
    with refused("the confidence must be from 0 to 1, got 90"):
        worth_tightening(seen, 90, 1)
    with refused("the slowdown must be of type TFN, got 2"):
        worth_tightening(seen, 0.9, 1, slowdown=2)
