"""A start for the search, in which the least certain jobs share machines.

A machine needs slack in proportion to its deviation, the root of a sum. So the least slack is
needed in all when variance is concentrated: on the fastest machines, which hold the most.
"""

import numpy as np

from fpmsp_core.forecasting.triangles import Indices
from fpmsp_core.solvers.chance.moments import Moments


def sorted_by_spread(moments: Moments, plan: Indices, deviations: float) -> Indices:
    """Deal the free jobs out again, so that all machines end level at this many deviations."""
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
