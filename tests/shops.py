"""Seeded shops in which the rules bind and the cheap bounds fall short, and cases of a tree."""

from fractions import Fraction
from itertools import product
from random import Random

from fpmsp_core import TFN, Instance, Job, Machine
from fpmsp_core.checker.case import Case


def random_shop(seed, jobs=6, machines=3, longest=30):
    """Each rule is in about half of them. Some times are 0, and some machines are busy for long."""
    rng = Random(seed)
    only, group, own, busy = (rng.choice([0, share]) for share in (0.4, 0.3, 0.6, 0.5))
    names = [f"M{i}" for i in range(1, machines + 1)]

    def time():
        return TFN.crisp(rng.randint(longest // 3, longest) * (rng.random() > 0.07))

    def job(name):
        tied = "G" if rng.random() < group else None
        some = sorted({*rng.sample(names, rng.randint(1, machines)), *names[: bool(tied)]})
        if rng.random() < own:
            return Job.per_machine(name, {machine: time() for machine in some}, group=tied)
        return Job(name, time(), only=some if rng.random() < only else None, group=tied)

    def machine(name):
        start = rng.randint(1, 3 * longest) * (rng.random() < busy)
        return Machine(name, rng.choice([1, 1, 2, Fraction(3, 2)]), busy_until=start)

    return Instance([job(f"J{j}") for j in range(1, jobs + 1)], map(machine, names))


def shop(jobs, machines):
    """Jobs J1... from a time, a dict of times, or (time, only, group); M1... from (speed, busy)."""

    def job(name, time, only=None, group=None):
        only = only and [f"M{i}" for i in only]
        if isinstance(time, dict):
            times = {f"M{i}": TFN.crisp(own) for i, own in time.items()}
            return Job.per_machine(name, times, only=only, group=group)
        return Job(name, TFN.crisp(time), only=only, group=group)

    def spread(entry):
        return entry if isinstance(entry, tuple) else (entry,)

    def machine(name, speed, busy=0):
        return Machine(name, speed, busy_until=busy)

    return Instance(
        [job(f"J{j}", *spread(entry)) for j, entry in enumerate(jobs, start=1)],
        [machine(f"M{i}", *spread(entry)) for i, entry in enumerate(machines, start=1)],
    )


def matrix(seed, jobs, machines, low=10, high=100):
    """Independent times for each job on each machine."""
    rng = Random(seed)
    rows = [{i + 1: rng.randint(low, high) for i in range(machines)} for _ in range(jobs)]
    return shop(rows, [1] * machines)


def plain_case(sizes, rooms):
    """Each job has one size, on the machines where it fits."""
    rows = [{i: size for i, room in enumerate(rooms) if size <= room} for size in sizes]
    return Case(dict(enumerate(rows)), list(rooms), {})


def keeps_within(case, machines):
    loads = [0] * len(case.rooms)
    for job, i in machines.items():
        loads[i] += case.rows[job][i]
    return all(load <= room for load, room in zip(loads, case.rooms, strict=True))


def can_place(case, jobs):
    """By trying every way."""
    ways = product(*(case.rows[job] for job in jobs))
    return any(keeps_within(case, dict(zip(jobs, way, strict=True))) for way in ways)
