"""From a schedule's exact numbers to its machines' finishes in floating point."""

from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fpmsp_core.forecasting.sums import Sums, parts_of
from fpmsp_core.forecasting.triangles import Indices
from fpmsp_core.model.instance import binding_bundles, job_terms
from fpmsp_core.model.job import pace
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.terms import Terms

Integers: TypeAlias = NDArray[Any]
"""Of 64 bits, or Python's own."""

_FINEST = 1e-140  # of the widest machine's range, so that squares do not underflow


class Finishes(NamedTuple):
    """The machines of a plan that may finish after its best case.

    Each of them may also finish by then. So with the best case as time 0, floats resolve every
    machine's range, however narrow it is beside the others or beside the times themselves.

    Attributes:
        best_case: The time that 0 stands for.
        worst_case: When the last machine finishes at the latest.
        scale: The length of time that 1 stands for: the widest of these machines' ranges.
        sums: The machines' finishing times.
        machines: The position in the instance of each sum's machine.
        jobs: The position in the instance of each triangle's job, or -1 for a busy time.
        level: The positions of the machines that finish at the best case for certain.
        blurred: Some machine's range is too narrow for a float, and counts as crisp.
    """

    best_case: Fraction
    worst_case: Fraction
    scale: Fraction
    sums: Sums
    machines: Indices
    jobs: Indices
    level: Indices
    blurred: bool


class _Parts(NamedTuple):
    """The times that add up to each finish, machine by machine.

    Attributes:
        used: The positions of the machines that have a job.
        owner: Each time's machine, as a place in `used`.
        jobs: Each time's job, or -1 for a busy time.
        points: Rows of p, q and r, as integers that can be added up without overflow.
        tops: With `bottoms`, the fraction by which each machine's integers are to be multiplied.
        unit: What 1 then stands for.
    """

    used: Indices
    owner: Indices
    jobs: Indices
    points: Integers
    tops: Integers
    bottoms: Integers
    unit: Fraction


def finishes(schedule: Schedule) -> Finishes:
    """Read a schedule that has a job. Sums and differences are exact, and only then rounded."""
    used, owner, jobs, (p, q, r), tops, bottoms, unit = _parts(schedule)
    first = np.searchsorted(owner, np.arange(len(used)))
    lows, highs = np.add.reduceat(p, first), np.add.reduceat(r, first)
    low, high = lows.astype(object) * tops, highs.astype(object) * tops
    best, worst = _greatest(low, bottoms), _greatest(high, bottoms)
    beyond = high * best.denominator - best.numerator * bottoms
    live, level = np.flatnonzero(beyond > 0), used[(beyond == 0) & (lows == highs)]
    ranges, bottoms = high[live] - low[live], bottoms[live]
    scale = _greatest(ranges, bottoms) if len(live) else Fraction(1)
    bottoms *= scale.numerator
    top = (beyond[live] * scale.denominator / (bottoms * best.denominator)).astype(float)
    shares = (ranges * scale.denominator / bottoms).astype(float)
    resolved = top >= _FINEST
    live, top, shares = live[resolved], top[resolved], shares[resolved]

    parts, place = parts_of(owner, live)
    whole = (highs - lows)[live][place]
    rise, fall = (((b - a)[parts] / whole).astype(float) for a, b in ((p, q), (q, r)))
    fuzzy = rise + fall > 1e-18  # of its machine's range: narrower ones vanish in any float sum
    sums = Sums(top, place, rise * shares[place], fall * shares[place]).keep(fuzzy)
    cases = best * unit, worst * unit, scale * unit
    return Finishes(*cases, sums, used[live], jobs[parts][fuzzy], level, not resolved.all())


def _parts(schedule: Schedule) -> _Parts:
    jobs, machines = schedule.instance.jobs, schedule.instance.machines
    indices = np.array(schedule.machine_indices, np.intp)
    is_used = np.bincount(indices) > 0
    used, owner = np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[indices]
    working = [machines[i] for i in used.tolist()]
    speeds = [machine.speed.as_integer_ratio() for machine in working]
    samples = dict(zip(speeds, working, strict=True))
    paces = {speed: pace(machine).as_integer_ratio() for speed, machine in samples.items()}
    tops, bottoms = np.array([paces[speed] for speed in speeds], object).T

    terms, own, busy = job_terms(schedule.instance), [], []
    if binding_bundles(schedule.instance) is not None:
        own = [j for j, job in enumerate(jobs) if job.machine_times]
        busy = [k for k, machine in enumerate(working) if machine.busy_until.r]
    if own or busy:
        times = [job.time for job in jobs] + [working[k].busy_until for k in busy]
        for j in own:
            times[j] = jobs[j].time_on(machines[indices[j]])
        terms = Terms.of(times)
    owner = np.append(owner, np.array(busy, np.intp))
    points = np.array([terms.p, terms.q, terms.r], np.int64 if sum(terms.r) < 2**62 else object)
    if own or busy:  # speed applies to some of a machine's times only
        factors = tops[owner]
        unpaced = np.append(np.array(own, np.intp), np.arange(len(jobs), len(owner)))
        factors[unpaced] = bottoms[owner[unpaced]]
        points, tops = points.astype(object) * factors, np.ones_like(tops)
    order = np.argsort(owner.astype(np.min_scalar_type(len(used))), kind="stable")
    which = np.where(order < len(jobs), order, -1)
    return _Parts(used, owner[order], which, points[:, order], tops, bottoms, terms.unit)


def _greatest(tops: Integers, bottoms: Integers) -> Fraction:
    """The greatest of some fractions. Two that differ do so by 1 / (their bottoms' product)."""
    last = np.argmax((tops << 2 * bottoms.max().bit_length()) // bottoms)
    return Fraction(tops[last], bottoms[last])
