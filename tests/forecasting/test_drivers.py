from random import Random

import attrs
import numpy as np
import pytest

from fpmsp_core import TFN, Schedule, forecast
from fpmsp_core.forecasting.drivers import last_chances, worth_tightening
from fpmsp_core.forecasting.finish import outlook
from tests.support import build

MIXED = [(3, 4, 9), 8, (1, 2, 12), (2, 3, 4), (1, 1, 2), (0, 0, 1)], [0, 1, 2, 0, 0, 3]


def plan(times, machines):
    return Schedule(build(times, [1] * (max(machines, default=0) + 2)), machines)


def random_plan(seed, jobs, machines):
    rng = Random(seed)
    times = [sorted(rng.randint(10, 60) for _ in range(3)) for _ in range(jobs)]
    return [tuple(time) for time in times], [j % machines for j in range(jobs)]


@pytest.mark.parametrize(("times", "machines"), [MIXED, random_plan(0, 30, 8)])
def test_last_chances_agree_with_sampling(times, machines):
    rng, ends = np.random.default_rng(0), np.zeros((max(machines) + 2, 200_000))
    for time, i in zip(times, machines, strict=True):
        ends[i] += rng.triangular(*time, 200_000) if isinstance(time, tuple) else time
    sampled = np.bincount(ends.argmax(axis=0), minlength=len(ends)) / 200_000
    assert list(last_chances(outlook(plan(times, machines))).values()) == pytest.approx(
        sampled, abs=0.004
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


@pytest.mark.parametrize("slowdown", [None, TFN(1, 1.1, 1.5)])
@pytest.mark.parametrize("level", [0.5, 0.9, 1])
@pytest.mark.parametrize("case", [MIXED, random_plan(1, 9, 6), random_plan(2, 12, 2)])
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
