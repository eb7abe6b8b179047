"""The reduction of a fuzzy instance to integers.

A ranking is linear, so the rank of a machine's completion time is the sum of its jobs' ranks
over its speed. Scaling ranks and speeds to integers leaves the crisp problem Q||Cmax.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import TypeAlias

from attrs import frozen

from fpmsp_core.model.checks import of_type
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.schedule import Schedule

Groups: TypeAlias = list[list[int]]
"""For each machine, its jobs as positions in `Problem.sizes`."""


@frozen(eq=False)
class Problem:
    """Jobs of integer size on machines of integer speed. A time is a load over a speed.

    Attributes:
        sizes: The jobs' ranked times over their gcd, longest first, ties in input order.
        order: The position in `instance.jobs` of each of `sizes`.
        points: The p, q and r of the jobs in input order, as integers on one scale.
        speeds: The machines' speeds over their gcd.
        unit: The objective that a time of 1 stands for.
        shift: `(load << shift) // speed` is an integer that orders times exactly, because two
            different times differ by at least one over the product of their speeds.
    """

    instance: Instance
    sizes: list[int]
    order: list[int]
    points: tuple[list[int], list[int], list[int]]
    speeds: list[int]
    unit: Fraction
    shift: int

    def loads(self, groups: Iterable[Iterable[int]]) -> list[int]:
        """The total size on each machine."""
        return [sum(map(self.sizes.__getitem__, group)) for group in groups]

    def makespan(self, loads: Sequence[int]) -> Fraction:
        """The time at which the last machine finishes."""
        speeds, shift = self.speeds, self.shift
        last = max(range(len(speeds)), key=lambda i: (loads[i] << shift) // speeds[i])
        return Fraction(loads[last], speeds[last])

    def best(self, *schedules: Groups) -> Groups:
        """The first of these schedules with the least makespan."""
        return min(schedules, key=lambda groups: self.makespan(self.loads(groups)))

    def capacities(self, time: Fraction) -> list[int]:
        """The most that each machine can finish by this time."""
        top, bottom = time.as_integer_ratio()
        return [top * speed // bottom for speed in self.speeds]

    def capacities_before(self, time: Fraction) -> list[int]:
        """The most that each machine can finish strictly before this time."""
        top, bottom = time.as_integer_ratio()
        return [(top * speed - 1) // bottom for speed in self.speeds]

    def time_after(self, time: Fraction) -> Fraction:
        """The first later time at which a capacity grows. No makespan lies between the two."""
        capacities, speeds, shift = self.capacities(time), self.speeds, self.shift
        first = min(range(len(speeds)), key=lambda i: (capacities[i] + 1 << shift) // speeds[i])
        return Fraction(capacities[first] + 1, speeds[first])

    def schedule(self, groups: Iterable[Iterable[int]]) -> Schedule:
        """Back to the model. A job in no group, which must have size 0, goes to the fastest."""
        indices = [self.speeds.index(max(self.speeds))] * len(self.order)
        for machine, group in enumerate(groups):
            for job in group:
                indices[self.order[job]] = machine
        return Schedule(self.instance, indices)

    def groups(self, schedule: Schedule) -> Groups:
        """A schedule of the same instance, as groups."""
        groups: Groups = [[] for _ in self.speeds]
        for job, position in enumerate(self.order):
            groups[schedule.machine_indices[position]].append(job)
        return groups

    def signature(self, groups: Iterable[Iterable[int]]) -> frozenset[tuple[int, tuple[int, ...]]]:
        """A key that two schedules share if they differ only by swapping equal-speed machines."""
        jobs = (tuple(sorted(group)) for group in groups)
        return frozenset(pair for pair in zip(self.speeds, jobs, strict=True) if pair[1])


def reduce(instance: Instance) -> Problem:
    """Reduce an instance to integers, exactly."""
    times = [job.time for job in of_type(instance, Instance, "instance").jobs]
    ranking = instance.ranking
    flat, time_unit = as_integers([point for t in times for point in (t.p, t.q, t.r)])
    (a, b, c), weight_unit = as_integers([ranking.p_weight, ranking.q_weight, ranking.r_weight])
    speeds, speed_unit = as_integers([machine.speed for machine in instance.machines])

    points = flat[0::3], flat[1::3], flat[2::3]
    ranks = [a * p + b * q + c * r for p, q, r in zip(*points, strict=True)]
    size_gcd, speed_gcd = gcd(*ranks) or 1, gcd(*speeds)
    order = sorted(range(len(ranks)), key=ranks.__getitem__, reverse=True)
    return Problem(
        instance,
        sizes=[ranks[j] // size_gcd for j in order],
        order=order,
        points=points,
        speeds=[speed // speed_gcd for speed in speeds],
        unit=size_gcd * time_unit * weight_unit / (speed_gcd * speed_unit),
        shift=2 * (max(speeds) // speed_gcd).bit_length(),
    )


def as_integers(values: list[Fraction]) -> tuple[list[int], Fraction]:
    """The values as multiples of one unit, and that unit."""
    bottoms = [value.denominator for value in values]
    common = lcm(*set(bottoms))
    scaled = [v.numerator * (common // bottom) for v, bottom in zip(values, bottoms, strict=True)]
    return scaled, Fraction(1, common)
