"""Seeded families of instances with rules."""

from collections.abc import Callable, Iterator
from random import Random

from fpmsp_core import TFN, Instance, Job, Machine

SHAPES = ((12, 3), (25, 5), (40, 8), (60, 20), (100, 10), (200, 20), (500, 25), (1000, 20))


def crew(rng: Random, jobs: int, machines: int, *, skills: int = 4) -> Instance:
    """Two jobs in three need a skill, a few are pinned, and a sixth go in pairs.

    Speeds are 1 to 3, and a third of the machines are busy for up to two fifths of the work.
    """
    names, speeds = _names(machines), rng.choices([1, 2, 3], k=machines)
    ideal = 60 * jobs / sum(speeds)
    crews = [rng.sample(names, rng.randint(2, max(2 * machines // 3, 2))) for _ in range(skills)]
    made: list[Job] = []
    while len(made) < jobs:
        draw = rng.random()
        only = [rng.choice(names)] if draw < 0.03 else rng.choice(crews) if draw < 0.67 else None
        group = f"G{len(made)}" if rng.random() < 0.09 else None
        for _ in range(2 if group else 1):
            time = _estimate(rng, rng.uniform(10, 100))
            made.append(Job(f"J{len(made) + 1}", time, only=only, group=group))
    waits = [ideal * rng.uniform(0.1, 0.4) * (rng.random() < 1 / 3) for _ in names]
    staff = zip(names, speeds, waits, strict=True)
    return Instance(made[:jobs], [Machine(n, v, busy_until=_estimate(rng, t)) for n, v, t in staff])


def matrix(rng: Random, jobs: int, machines: int) -> Instance:
    """A job's time on one machine says nothing of its time on another."""
    return _table(rng, [[rng.uniform(10, 100) for _ in range(machines)] for _ in range(jobs)])


def related(rng: Random, jobs: int, machines: int) -> Instance:
    """A job's times lie up to 20 above a time of its own."""
    owns = [rng.uniform(10, 100) for _ in range(jobs)]
    return _table(rng, [[own + rng.uniform(0, 20) for _ in range(machines)] for own in owns])


FAMILIES: dict[str, Callable[[Random, int, int], Instance]] = {
    family.__name__: family for family in (crew, matrix, related)
}


def generate(seed: int) -> Iterator[tuple[str, Instance]]:
    """One named instance for each family and shape."""
    for family, make in FAMILIES.items():
        for jobs, machines in SHAPES:
            name = f"{family}-n{jobs}-m{machines}"
            yield name, make(Random(f"{name} {seed}"), jobs, machines)


def _table(rng: Random, rows: list[list[float]]) -> Instance:
    names = _names(len(rows[0]))
    times = ({n: _estimate(rng, q) for n, q in zip(names, row, strict=True)} for row in rows)
    jobs = [Job.per_machine(f"J{j}", own) for j, own in enumerate(times, start=1)]
    return Instance(jobs, [Machine(name, 1) for name in names])


def _estimate(rng: Random, q: float) -> TFN:
    """Whole numbers: p up to 40% below q, and r up to 80% above."""
    return TFN(round(q * rng.uniform(0.6, 1)), round(q), round(q * rng.uniform(1, 1.8)))


def _names(machines: int) -> list[str]:
    return [f"M{i}" for i in range(1, machines + 1)]
