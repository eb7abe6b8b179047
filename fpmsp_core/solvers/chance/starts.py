"""Starts for the search that no series of small exchanges would reach."""

import numpy as np

from fpmsp_core.forecasting.triangles import Floats, Indices
from fpmsp_core.model.instance import Instance, binding_bundles
from fpmsp_core.model.job import Job, Machine
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.tfn import TFN
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.chance.moments import Moments

_STEPS = 1000  # whole numbers to a typical job's time


def sorted_by_spread(moments: Moments, plan: Indices, deviations: float) -> Indices:
    """Deal the free jobs out again, so that all machines end level at this many deviations.

    A machine needs slack in proportion to its deviation, the root of a sum. So the least slack is
    needed in all when the least certain jobs share machines: the fastest, which hold the most.
    """
    mean, spread = moments.paced[:2, :-1]
    free, fixed = np.flatnonzero(moments.free[:-1]), np.flatnonzero(~moments.free[:-1])
    jobs = free[np.argsort(-spread[free] / (mean[free] + 1e-300), kind="stable")]
    machines = np.argsort(moments.paces[0], kind="stable")
    pace = moments.paces[0, machines]
    kept = [np.bincount(plan[fixed], row, len(pace)) for row in moments.on(fixed, plan[fixed])]
    base = (moments.heads + kept)[:, machines]
    means, spreads = (np.append(0, np.cumsum(row[jobs])) for row in (mean, spread))
    dealt, ends = np.zeros(len(pace)), np.zeros(len(pace))
    for _ in range(8):
        taken = base[0] + deviations * np.sqrt(base[1] + dealt * pace**2)
        order = np.argsort(taken)
        levels = (means[-1] + np.cumsum((taken / pace)[order])) / np.cumsum(1 / pace[order])
        ends = np.cumsum(np.maximum(levels.min() - taken, 0) / pace)
        dealt = np.diff(np.interp(ends, means, spreads), prepend=0)
    places = np.searchsorted(ends, (means[1:] + means[:-1]) / 2)
    plan = plan.copy()
    plan[jobs] = machines[np.minimum(places, len(pace) - 1)]
    return plan


def charged(moments: Moments, plan: Indices, rate: float, budget: Budget) -> Schedule:
    """The plan, for a crisp shop in which each time is its mean plus `rate` times its variance.

    Near a deviation s, z deviations grow by z / 2s for each unit of variance. With that rate, what
    is left of the problem is one for `solve`, which is far better at placing jobs whose times
    differ from machine to machine.
    """
    typical = moments.on(np.arange(moments.size), plan)[0].mean() or 1

    def crisp(of: Floats) -> list[TFN]:
        times = np.maximum(of[0] + rate * of[1], 0) / typical * _STEPS
        return [TFN.crisp(round(time)) for time in times.clip(0, 1e15).tolist()]

    machines = [Machine(str(i), busy_until=time) for i, time in enumerate(crisp(moments.heads))]
    jobs = []
    for k, (_, allowed) in enumerate(binding_bundles(moments.instance) or ()):
        times = crisp(moments.on(np.array([k]), np.array(allowed)))
        jobs.append(Job.per_machine(str(k), dict(zip(map(str, allowed), times, strict=True))))
        budget.spend(50 + 15 * len(allowed))
    return Schedule(Instance(jobs, machines), plan.tolist())
