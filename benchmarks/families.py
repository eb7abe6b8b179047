"""Seeded families of instances."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from random import Random

from fpmsp_core import TFN, Instance, Job, Machine

SHAPES = ((12, 3), (20, 5), (25, 10), (40, 8), (50, 20), (100, 10), (100, 40), (500, 50))
FLEET_SHAPES = ((500, 200), (600, 200), (800, 200), (1250, 500), (2500, 500), (5000, 2000))


def estimated(
    rng: Random, jobs: int, speeds: list[float], low: float, high: float, decimals: int
) -> Instance:
    """q is uniform from low to high, p up to 40% below it, and r up to 80% above."""
    times = []
    for _ in range(jobs):
        q = rng.uniform(low, high)
        points = q * rng.uniform(0.6, 1), q, q * rng.uniform(1, 1.8)
        times.append(TFN(*(round(point, decimals) for point in points)))
    return _instance(times, speeds)


def planted(rng: Random, jobs: int, machines: int) -> Instance:
    """Equal machines, each with a load of 3000 cut at random, so that a perfect fit exists."""
    cuts = [{0, 3000} for _ in range(machines)]
    while sum(map(len, cuts)) < jobs + machines:
        rng.choice(cuts).add(rng.randrange(3000))
    times = [b - a for ends in map(sorted, cuts) for a, b in pairwise(ends)]
    rng.shuffle(times)
    return _instance([TFN.crisp(time) for time in times], [1] * machines)


def long_numbers(jobs: int, machines: int) -> Instance:
    """Times of 15 digits, on machines that all differ in speed."""
    rng = Random(jobs)
    return estimated(rng, jobs, [rng.uniform(0.5, 3) for _ in range(machines)], 10, 100, 13)


def measured(jobs: int, speeds: list[float], draw: Callable[[], float]) -> Instance:
    """Whole times of at least 50."""
    return _instance([TFN.crisp(max(round(draw()), 50)) for _ in range(jobs)], speeds)


Families = dict[str, Callable[[Random, int, int], Instance]]

FAMILIES: Families = {
    "whole": lambda rng, n, m: estimated(rng, n, rng.choices([1, 2, 3], k=m), 5, 100, 0),
    "tenths": lambda rng, n, m: estimated(rng, n, rng.choices([0.8, 1, 1.25, 2], k=m), 1, 500, 1),
    "alike": lambda rng, n, m: estimated(rng, n, rng.choices([1, 2, 3, 5], k=m), 60, 100, 0),
    "planted": planted,
}
FLEET_FAMILIES: Families = {
    "bell": lambda rng, n, m: measured(n, [1] * m, lambda: rng.gauss(1100, 300)),
    "skewed": lambda rng, n, m: measured(n, [1] * m, lambda: 380 + rng.lognormvariate(4.5, 0.7)),
    "speeds": lambda rng, n, m: measured(
        n, rng.choices([2, 3, 4], k=m), lambda: rng.gammavariate(16, 50)
    ),
}
SETS = {"mixed": (FAMILIES, SHAPES), "fleets": (FLEET_FAMILIES, FLEET_SHAPES)}
"""`fleets` has two to five jobs on each of hundreds of machines."""


def generate(seed: int, which: str = "mixed") -> Iterator[tuple[str, Instance]]:
    """One named instance for each family and shape of a set."""
    families, shapes = SETS[which]
    for family, make in families.items():
        for jobs, machines in shapes:
            name = f"{family}-n{jobs}-m{machines}"
            yield name, make(Random(f"{name} {seed}"), jobs, machines)


def _instance(times: list[TFN], speeds: list[float]) -> Instance:
    return Instance(
        [Job(f"J{j}", time) for j, time in enumerate(times, start=1)],
        [Machine(f"M{i}", speed) for i, speed in enumerate(speeds, start=1)],
    )
