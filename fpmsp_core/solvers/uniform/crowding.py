"""Lower bounds that need only sums.

Share the k longest jobs among m machines in any way. The t machines that take the most of them
take at least t * (k // m) + min(t, k % m). Those are at best the shortest of the k jobs, on the
t fastest machines. This one argument covers the total work (k = n, t = m), the k longest jobs on
the k fastest machines (k = t), and the pigeonhole bounds in between.
"""

from fractions import Fraction
from heapq import heapify, heapreplace
from itertools import accumulate

from fpmsp_core.model.certificate import Certificate
from fpmsp_core.solvers.problem import Problem


def crowding_bound(problem: Problem) -> Certificate:
    """The better of the total-work bound and the most crowded (k, t)."""
    n, m = len(problem.sizes), len(problem.speeds)
    if not any(problem.sizes):
        return Certificate(0)
    speeds = sorted(problem.speeds, reverse=True)
    work, power = [0, *accumulate(problem.sizes)], [0, *accumulate(speeds)]

    jobs, machines, load = n, m, 0
    for rounds, dealt in enumerate(range(0, n, m)):
        # If a round more of the mean job so far stays within the total work, that bound is better.
        if work[dealt] * (rounds + 1) < work[n] * rounds:
            continue
        for t in range(1, min(m, n - dealt) + 1):  # the machines that take a job in this round
            held = work[dealt + t] - work[dealt - t * rounds]
            if held * power[machines] > load * power[t]:
                jobs, machines, load = dealt + t, t, held

    crowded = least_time(load, speeds[:machines], problem.shift)
    overall = least_time(work[n], speeds, problem.shift)
    if crowded > overall:
        return Certificate(crowded * problem.unit, jobs=jobs, machines=machines)
    return Certificate(overall * problem.unit, jobs=n, machines=m)


def least_time(work: int, speeds: list[int], shift: int) -> Fraction:
    """The least time by which machines that each do whole units can do this much work."""
    power = sum(speeds)
    done = [work * speed // power for speed in speeds]
    queue = [
        ((d + 1 << shift) // speed, d + 1, speed) for d, speed in zip(done, speeds, strict=True)
    ]
    heapify(queue)
    time = work, power
    for _ in range(work - sum(done)):
        _, units, speed = queue[0]
        time = units, speed
        heapreplace(queue, ((units + 1 << shift) // speed, units + 1, speed))
    return Fraction(*time)
