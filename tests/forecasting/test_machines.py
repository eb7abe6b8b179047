from fractions import Fraction as F

import numpy as np
import pytest

from fpmsp_core import TFN, Instance, Job, Machine, Schedule
from fpmsp_core.forecasting.machines import _greatest, _parts, finishes
from tests.forecasting.oracle import close
from tests.integration import machine_times
from tests.support import build

TIMES = [(1, 2, 9), (3, 3, 3), (0, F(1, 2), 1), (2, 7, 7), (1, 1, 8), (0, 1, 2)]
JOBS = [Job(f"J{j}", TFN(*time)) for j, time in enumerate(TIMES)]
OWN = Job.per_machine("own", {"A": TFN(0, 1, 1), "C": TFN(1, 3, F(22, 7))})
A, B, C, D = Machine("A", F(3, 2)), Machine("B", 5), Machine("C", F(7, 5)), Machine("D", 3)
BUSY = Machine("D", F(5, 3), busy_until=TFN(0, 2, F(10, 3)))


@pytest.mark.parametrize(
    ("jobs", "machines", "indices", "live", "triangles"),
    [
        (JOBS, [A, B, C, D], [2, 0, 0, 3, 2, 3], [0, 2, 3], [2, 0, 4, 3, 5]),
        (JOBS, [A, B, C, D], [2, 2, 0, 3, 2, 1], [2], [0, 4]),
        ([*JOBS, OWN], [A, B, C, D], [2, 0, 0, 3, 0, 3, 2], [0, 2, 3], [2, 4, 0, 6, 3, 5]),
        (JOBS, [A, B, C, BUSY], [2, 0, 0, 3, 2, 3], [0, 2, 3], [2, 0, 4, 3, 5, -1]),
        ([OWN, *JOBS], [BUSY, B, C, A], [2, 2, 3, 3, 0, 2, 0], [0, 2, 3], [4, 6, -1, 0, 1, 5, 3]),
    ],
)
def test_the_sums_are_the_finishes_from_the_best_case_on(jobs, machines, indices, live, triangles):
    schedule = Schedule(Instance(jobs, machines), indices)
    plan, ends = finishes(schedule), list(schedule.completion_times.values())
    assert (plan.best_case, plan.worst_case) == (schedule.best_case, schedule.worst_case)
    assert plan.scale == max(ends[i].r - ends[i].p for i in live)
    assert (plan.machines.tolist(), plan.jobs.tolist()) == (live, triangles)
    assert (plan.level.tolist(), plan.blurred) == ([], False)

    held = dict(zip(dict.fromkeys(indices), machine_times(schedule.instance, indices), strict=True))
    parts = [(k, t) for k, i in enumerate(live) for t in (*held[i][1:], held[i][0]) if t.p < t.r]
    assert plan.sums.top == close([(ends[i].r - plan.best_case) / plan.scale for i in live])
    assert plan.sums.owner.tolist() == [k for k, _ in parts]
    assert plan.sums.rise == close([(t.q - t.p) / plan.scale for _, t in parts])
    assert plan.sums.fall == close([(t.r - t.q) / plan.scale for _, t in parts])


def apart(*times):
    return Schedule(build(times, [1] * len(times)), range(len(times)))


def test_only_a_crisp_machine_is_level_with_the_best_case():
    plan = finishes(apart(3, (1, 2, 4), 4, (4, 4, 5), 4))
    assert (plan.level.tolist(), plan.machines.tolist()) == ([2, 4], [3])
    assert finishes(apart(3, 2)).scale == 1


@pytest.mark.parametrize(("power", "live"), [(140, [0, 1]), (141, [0])])
def test_a_range_is_resolved_while_its_square_is_a_float(power, live):
    plan = finishes(apart((0, 0, 1), (0, 0, F(1, 10**power))))
    assert (plan.machines.tolist(), plan.blurred) == (live, len(live) == 1)


def test_a_job_that_vanishes_in_its_machine_s_sum_is_crisp():
    times = [(0, 0, 1), (0, 0, F(1, 10**19)), (0, F(1, 10**17), F(2, 10**17))]
    assert finishes(Schedule(build(times, [1]), [0] * 3)).jobs.tolist() == [0, 2]


@pytest.mark.parametrize(("longest", "kind"), [(2**61 - 1, np.int64), (2**61, object)])
def test_machine_integers_are_used_while_no_sum_can_overflow(longest, kind):
    schedule = Schedule(build([(0, 1, longest)] * 2, [1]), [0, 0])
    assert _parts(schedule).points.dtype == kind
    assert finishes(schedule).worst_case == 2 * longest


def test_jobs_keep_their_order_on_more_machines_than_a_byte_counts():
    plan = finishes(Schedule(build([(0, 1, 2)] * 600, [1] * 300), [*range(300)] * 2))
    assert plan.jobs.tolist() == [j for i in range(300) for j in (i, i + 300)]


@pytest.mark.parametrize("n", [2, 254, 10**30])
def test_the_greatest_of_fractions_that_are_as_near_as_can_be(n):
    tops = np.array([n - 1, n, 0], object)
    assert _greatest(tops, tops + 1) == F(n, n + 1)
