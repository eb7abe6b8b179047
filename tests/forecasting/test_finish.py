"""Whole forecasts, against exact integration, sampling and their own laws."""

import pickle
from fractions import Fraction as F
from random import Random

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import TFN, Instance, Job, Machine, Schedule, forecast, risk
from fpmsp_core.strategies import instances, schedules
from tests.integration import plan_chance, sum_chance
from tests.support import ALL_RULES, build, from_numbers

plans = schedules(instances(max_jobs=5) | instances(max_jobs=5, **ALL_RULES))
slowdowns = st.sampled_from([None, TFN(1, 1, 1.5), TFN(0.5, 1, 1), TFN.crisp(2), TFN(0.9, 1, 3)])


def dealt(times, machines):
    """The jobs dealt out in turn."""
    return Schedule(build(times, [1] * machines), [j % machines for j in range(len(times))])


def estimates(count, seed=0):
    rng = Random(seed)
    middles = [rng.randint(50, 100) for _ in range(count)]
    return [(q - rng.randint(0, 20), q, q + rng.randint(0, 60)) for q in middles]


def assert_exact(schedule, times):
    odds = forecast(schedule)
    assert odds.error <= 1e-4
    for time in times:
        truth = plan_chance(schedule.instance, schedule.machine_indices, time)
        assert abs(odds.chance(time) - truth) <= odds.error


def across(schedule, count=24):
    best, worst = schedule.best_case, schedule.worst_case
    return [best + (worst - best) * F(k, count) for k in range(count + 1)]


def test_the_papers_example(paper):
    odds = forecast(from_numbers(paper, [[5], [1, 2, 6], [8, 9], [3, 4, 7]]))
    assert (round(odds.chance(30), 4), round(odds.quantile(0.9), 2)) == (0.9177, 29.82)


@given(plans)
def test_it_agrees_with_exact_integration(schedule):
    assert_exact(schedule, across(schedule, 8))


@pytest.mark.parametrize(
    ("times", "machines"),
    [
        ([(0, 0, 10**6), (0, 0, 1), (1, 2, 2)], 1),
        ([(0, 10**6, 10**6), (0, F(1, 10**9), F(1, 10**9))], 1),
        ([(0, 5, 10), (5, 5, 5 + F(1, 10**30)), (0, 1, 1), (0, 0, F(1, 10**31))], 2),
        ([(10**400, 10**400 + 1, 10**400 + 3), (10**400, 10**400, 10**400 + 2), 1, (0, 1, 2)], 2),
        ([(0, 0, 9), (1, 7, 7), (2, 5, 5), (0, 6, 6)], 2),
        ([(F(1, 999), F(1, 998), F(1, 997)), (0, 1, 2**61), (0, 2**61, 2**61)], 1),
        ([(0, 0, 2**61), (0, 1, 2**61), (0, 2**61, 2**61)], 1),
        ([(1, 2, 9), 5, (1, 1, 2)], 2),
        ([(1, 1, 2), (1, 1, 2), (3, 4, 4), (2, 2, 5)], 2),
    ],
)
def test_tiny_huge_and_crisp_jobs_together(times, machines):
    schedule = dealt(times, machines)
    ends = schedule.completion_times.values()
    inside = [c.p + (c.r - c.p) * F(k, 13) for c in ends for k in range(14)]
    assert_exact(schedule, across(schedule, 200) + inside)


@pytest.mark.parametrize(("count", "machines"), [(300, 1), (200, 20), (60, 40)])
def test_it_agrees_with_sampling(count, machines):
    schedule = dealt(estimates(count), machines)
    odds = forecast(schedule)
    for level in 0.1, 0.9:
        sampled = risk(schedule, odds.quantile(level), samples=20_000).probability
        assert sampled == pytest.approx(level, abs=0.008)


def test_many_narrow_jobs_beside_a_wide_one():
    """Thirty equal jobs have few enough knots to integrate exactly."""
    assert_exact(dealt([(0, 1, 1)] * 30 + [(0, 900, 4000)], 1), [25, 100, 920, 4010])


@pytest.mark.parametrize("each", [1, 2, 3])
def test_thousands_of_machines(each):
    kinds = [(0, 0, 100), (20, 50, 101), (10, 70, 70), (5, 5, 99)]
    rng = Random(each)
    pool = [[rng.choice(kinds) for _ in range(each - 1)] for _ in range(450)]
    pool = [[*held, (0, k % 9, 100 + F(k, 100))] for k, held in enumerate(pool)]
    odds = forecast(dealt([held[k] for k in range(each) for held in pool * 6], 2700))
    assert odds.error == 1e-4
    for level in 0.02, 0.9:
        time = F(round(odds.quantile(level), 3)).limit_denominator(1000)
        truths = [float(sum_chance(tuple(TFN(*t) for t in held), time)) for held in pool]
        assert odds.chance(time) == pytest.approx(np.prod(truths) ** 6, abs=odds.error)


@given(plans, slowdowns)
def test_it_climbs_from_0_at_the_best_case_to_1_at_the_worst(schedule, slowdown):
    odds, factor = forecast(schedule, slowdown=slowdown), slowdown or TFN.crisp(1)
    best, worst = schedule.best_case * factor.p, schedule.worst_case * factor.r
    chances = [odds.chance(best + (worst - best) * F(k, 30)) for k in range(31)]
    assert chances == sorted(chances)
    hair = F(1, 10**40)
    assert odds.chance(best - hair) == 0
    assert odds.chance(worst - hair) < 1 == odds.chance(worst)
    assert float(best) * (1 - 1e-12) <= odds.mean <= float(worst) * (1 + 1e-12)


@given(plans, slowdowns, st.sampled_from([0, 1e-9, 0.1, F(1, 3), 0.7, 0.9, 1 - 1e-14, 1]))
def test_a_quantile_is_the_earliest_time_with_its_chance(schedule, slowdown, level):
    odds = forecast(schedule, slowdown=slowdown)
    time = odds.quantile(level)
    assert odds.chance(time) >= level
    if 0.01 < level < 0.99:
        assert odds.chance(time - 1e-6 * (time + 1)) < level + 1e-12


@given(plans, st.sampled_from([F(1, 7), 3, 10**20]))
def test_it_scales_with_speed(schedule, factor):
    instance = schedule.instance
    faster = Instance(
        [Job(job.name, job.time) for job in instance.jobs],
        [Machine(machine.name, machine.speed * factor) for machine in instance.machines],
    )
    plain = attrs.evolve(faster, machines=[Machine(m.name, m.speed) for m in instance.machines])
    slow, fast = (forecast(Schedule(each, schedule.machine_indices)) for each in (plain, faster))
    for time in across(schedule, 5):
        assert fast.chance(time / factor) == pytest.approx(slow.chance(time), abs=1e-12)


def test_a_crisp_plan_is_an_exact_step():
    odds = forecast(Schedule(build([1], [3]), [0]))
    assert (odds.chance(F(1, 3)), odds.chance(1 / 3), odds.error) == (1, 0, 0)
    assert odds.chance(odds.quantile(0.5)) == 1
    assert odds.mean == 1 / 3


def test_no_jobs():
    odds = forecast(Schedule(build([], [1]), []), slowdown=TFN(1, 2, 3))
    assert (odds.chance(-1), odds.chance(0), odds.quantile(0.9), odds.mean) == (0, 1, 0, 0)


def test_a_busy_time_counts_only_on_a_machine_with_a_job():
    machines = [Machine("A", 2, busy_until=TFN(0, 1, 2)), Machine("B", busy_until=TFN(7, 8, 9))]
    odds = forecast(Schedule(Instance([Job("J", TFN.crisp(4))], machines), [0]))
    assert (odds.chance(3), odds.chance(4)) == (pytest.approx(0.5, abs=1e-4), 1)


def test_a_slowdown_on_crisp_jobs_is_a_triangle():
    odds = forecast(dealt([4, 6, 6], 2), slowdown=TFN(1, 1.25, 2))
    for time in 11, F(25, 2), 17:
        assert abs(odds.chance(time) - sum_chance((TFN(10, 12.5, 20),), time)) <= odds.error
    assert odds.mean == pytest.approx(42.5 / 3, abs=1e-3)


@pytest.mark.parametrize("times", [[(0, 0, 9), (0, 4, 5)], [(3, 4, 9), 5, (1, 1, 2)]])
def test_a_slowdown_stretches_all_machines_together(times):
    schedule, (p, q, r) = dealt(times, 2), (0.5, 1, 2)
    odds, rng = forecast(schedule, slowdown=TFN(p, q, r)), np.random.default_rng(0)
    draws = [rng.triangular(*t, 400_000) if isinstance(t, tuple) else t for t in times]
    ends = np.maximum(sum(draws[::2]), sum(draws[1::2])) * rng.triangular(p, q, r, 400_000)
    for time in 2, 5, 8, 12:
        assert odds.chance(time) == pytest.approx(np.mean(ends <= time), abs=0.003)
    assert odds.mean == pytest.approx(ends.mean(), rel=0.002)


def test_a_forecast_is_a_value():
    odds = forecast(dealt(estimates(5), 2), slowdown=TFN(1, 1, 2))
    copy = pickle.loads(pickle.dumps(odds))
    assert copy == odds == attrs.evolve(odds)
    assert hash(copy) == hash(odds)
