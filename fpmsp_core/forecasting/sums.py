"""Machines' finishing times as sums of independent triangles, in floating point."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fpmsp_core.forecasting.triangles import Floats, Indices, headroom, variance
from fpmsp_core.model.job import pace
from fpmsp_core.model.numbers import as_integers
from fpmsp_core.model.schedule import Schedule

_FINEST = 1e-140  # of the widest machine's range, so that squares do not underflow


class Sums(NamedTuple):
    """Sums of triangles. A sum with no triangle is crisp.

    Attributes:
        top: Each sum's greatest value.
        owner: The sum that each triangle is part of, ascending.
        rise: Each triangle's q - p.
        fall: Each triangle's r - q.
    """

    top: Floats
    owner: Indices
    rise: Floats
    fall: Floats

    def total(self, values: Floats) -> Floats:
        """Add up a value of each triangle, for each sum."""
        return np.bincount(self.owner, values, len(self.top)).astype(float, copy=False)

    @property
    def sizes(self) -> Indices:
        return np.bincount(self.owner, minlength=len(self.top))

    @property
    def mean(self) -> Floats:
        return self.top - self.total(headroom(self.rise, self.fall))

    @property
    def variance(self) -> Floats:
        return self.total(variance(self.rise, self.fall))

    def window(self, tail: float) -> tuple[Floats, Floats]:
        """For each sum, times that it falls short of, and exceeds, with a chance of at most `tail`.

        A triangle is sub-Gaussian with a deviation of a quarter of its width, and squares add.
        """
        width, mean = self.rise + self.fall, self.mean
        reach = np.sqrt(self.total(width * width) * -np.log(tail) / 8)
        low, high = self.top - self.total(width), self.top
        return np.maximum(mean - reach, low), np.minimum(mean + reach, high)

    def parts(self, chosen: Indices) -> tuple[Indices, Indices]:
        """The triangles of these sums, and for each the position of its sum in `chosen`."""
        first = np.searchsorted(self.owner, chosen)
        sizes = np.searchsorted(self.owner, chosen, "right") - first
        owner = np.repeat(np.arange(len(chosen)), sizes)
        return np.arange(len(owner)) + (first - np.cumsum(sizes) + sizes)[owner], owner

    def take(self, chosen: Indices) -> "Sums":
        """These sums, in this order."""
        parts, owner = self.parts(chosen)
        return Sums(self.top[chosen], owner, self.rise[parts], self.fall[parts])

    def keep(self, kept: NDArray[np.bool_]) -> "Sums":
        """The same tops, with only these triangles."""
        return Sums(self.top, self.owner[kept], self.rise[kept], self.fall[kept])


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


def finishes(schedule: Schedule) -> Finishes:
    """Read a schedule that has a job. Sums and differences are exact, and are rounded once."""
    used, owner, jobs, (p, q, r), bottoms, unit = _terms(schedule)
    first = np.searchsorted(owner, np.arange(len(used)))
    low, high = np.add.reduceat(p, first), np.add.reduceat(r, first)
    best, worst = _greatest(low, bottoms), _greatest(high, bottoms)
    beyond = high * best.denominator - best.numerator * bottoms
    live = np.flatnonzero(beyond > 0)
    scale = _greatest((high - low)[live], bottoms[live]) if len(live) else Fraction(1)
    divisors = bottoms * scale.numerator
    top = (beyond[live] * scale.denominator / (divisors[live] * best.denominator)).astype(float)
    blurred, live, top = bool((top < _FINEST).any()), live[top >= _FINEST], top[top >= _FINEST]

    parts, place = Sums(top, owner, top, top).parts(live)
    widths = (high - low)[live]
    shares = (widths * scale.denominator / divisors[live]).astype(float)[place]
    rise, fall = (((b - a)[parts] / widths[place]).astype(float) for a, b in ((p, q), (q, r)))
    fuzzy = rise + fall > 1e-18  # of its machine's range: narrower ones vanish in any float sum
    sums = Sums(top, place, rise * shares, fall * shares).keep(fuzzy)
    level = used[(beyond == 0) & (low == high)]
    return Finishes(
        best * unit,
        worst * unit,
        scale * unit,
        sums,
        used[live],
        jobs[parts][fuzzy],
        level,
        blurred,
    )


def _terms(
    schedule: Schedule,
) -> tuple[Indices, Indices, Indices, NDArray[Any], NDArray[Any], Fraction]:
    """The times that add up to each finish, by machine, as Python's integers.

    Returns the machines that have a job; each time's machine among those, and its job; rows of
    p, q and r; what to divide each machine's numbers by; and the unit of the quotient.
    """
    jobs, machines = schedule.instance.jobs, schedule.instance.machines
    indices = schedule.machine_indices
    used, owner = np.unique(np.array(indices, np.intp), return_inverse=True)
    times = [job.time for job in jobs]
    own = [j for j, job in enumerate(jobs) if job.machine_times]
    for j in own:
        times[j] = jobs[j].time_on(machines[indices[j]])
    working = [machines[i] for i in used.tolist()]
    busy = [k for k, machine in enumerate(working) if machine.busy_until.r]
    times += [working[k].busy_until for k in busy]
    owner = np.append(owner, np.array(busy, np.intp))

    speeds = [machine.speed.as_integer_ratio() for machine in working]
    samples = dict(zip(speeds, working, strict=True))
    paces = {speed: pace(machine).as_integer_ratio() for speed, machine in samples.items()}
    tops, bottoms = np.array([paces[speed] for speed in speeds], object).T
    factors = tops[owner]
    unpaced = np.append(np.array(own, np.intp), np.arange(len(jobs), len(times)))
    factors[unpaced] = bottoms[owner[unpaced]]

    flat, unit = as_integers([point for t in times for point in (t.p, t.q, t.r)])
    order = np.argsort(owner, kind="stable")
    points = np.array(flat, object).reshape(-1, 3)
    scaled = np.flatnonzero(factors != 1)
    points[scaled] *= factors[scaled, None]
    return (
        used,
        owner[order],
        np.where(order < len(jobs), order, -1),
        points[order].T,
        bottoms,
        unit,
    )


def _greatest(tops: NDArray[Any], bottoms: NDArray[Any]) -> Fraction:
    """The greatest of some fractions. Two that differ do so by 1 / (their bottoms' product)."""
    last = np.argmax((tops << 2 * bottoms.max().bit_length()) // bottoms)
    return Fraction(tops[last], bottoms[last])
