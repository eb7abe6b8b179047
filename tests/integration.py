"""The chance that a plan is done, by exact integration. It shares no code with `forecast`."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import factorial, prod


def _ramps(time):
    """A density as multiples of (x - knot)**(order - 1) / (order - 1)!; order 0 is a point."""
    p, q, r = time.p, time.q, time.r
    if p == r:
        return [(p, 0, Fraction(1))]
    peak = 2 / (r - p)
    up = [(p, 1, peak)] if p == q else [(p, 2, peak / (q - p)), (q, 2, -peak / (q - p))]
    down = [(r, 1, -peak)] if q == r else [(q, 2, -peak / (r - q)), (r, 2, peak / (r - q))]
    return up + down


@cache
def _convolved(times):
    if not times:
        return {(0, 0): Fraction(1)}
    terms = Counter()
    for (knot, order), weight in _convolved(times[:-1]).items():
        for shift, rise, factor in _ramps(times[-1]):
            terms[knot + shift, order + rise] += weight * factor
    return terms


@cache
def sum_chance(times, deadline):
    terms = _convolved(times).items()
    return sum(w * (deadline - x) ** k / factorial(k) for (x, k), w in terms if x <= deadline)


def machine_times(instance, machines):
    """For each machine with a job, the TFNs that add up to its finish."""
    held = {}
    for job, i in zip(instance.jobs, machines, strict=True):
        machine = instance.machines[i]
        own = dict(job.machine_times or ()).get(machine.name)
        held[i] = (*held.get(i, [machine.busy_until]), own or job.time / machine.speed)
    return list(held.values())


def plan_chance(instance, machines, deadline):
    return prod(
        sum_chance(times, Fraction(deadline)) for times in machine_times(instance, machines)
    )
