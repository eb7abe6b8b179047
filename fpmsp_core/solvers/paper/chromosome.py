"""The operators of the paper's genetic algorithm (Sections 4.1 to 4.7)."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import exp
from random import Random
from typing import NamedTuple

from fpmsp_core.solvers.problem import Problem


class Chromosome(NamedTuple):
    """A schedule. Gene i is row i of the paper's matrix, kept as the columns that hold a 1.

    Attributes:
        genes: Each machine's jobs, longest first.
        loads: Each machine's total size. Over its speed, that is the gene's value (Eq. 5).
        last: The first machine with the greatest value: the paper's u (Eq. 7).
    """

    genes: tuple[tuple[int, ...], ...]
    loads: tuple[int, ...]
    last: int


def encode(problem: Problem, machines: Iterable[int]) -> Chromosome:
    """Code a machine for each job as a chromosome (Section 4.1)."""
    genes: list[list[int]] = [[] for _ in problem.speeds]
    for job, machine in enumerate(machines):
        genes[machine].append(job)
    loads = problem.loads(genes)
    return Chromosome(tuple(map(tuple, genes)), tuple(loads), _last(problem, loads))


def random_chromosome(problem: Problem, rng: Random) -> Chromosome:
    """A member of the initial population: each job on a random machine (Section 4.2)."""
    return encode(problem, rng.choices(range(len(problem.speeds)), k=len(problem.sizes)))


def fitness(centroids: Sequence[float], beta: float) -> list[float]:
    """Eq. 6 for a population, with alpha set so that the fittest has 1 and cannot underflow."""
    least = min(centroids)
    return [exp(-beta * (centroid - least)) for centroid in centroids]


def roulette(weights: Sequence[float], rng: Random) -> list[int]:
    """Draw as many positions as there are weights, each in proportion to its own (Section 4.4)."""
    *cuts, whole = accumulate(weights)
    return [bisect(cuts, rng.random() * whole) for _ in weights]


def crossover(problem: Problem, chromosome: Chromosome) -> Chromosome | None:
    """Move the last machine's shortest job to the machine with the most room (Eqs. 7 to 9).

    Returns None if the chromosome meets the optimality criterion, so that no move would help.
    """
    target, room = roomiest(problem, chromosome)
    if meets_criterion(problem, chromosome, room):
        return None
    source = chromosome.last
    return _move(problem, chromosome, source, len(chromosome.genes[source]) - 1, target)


def roomiest(problem: Problem, chromosome: Chromosome) -> tuple[int, int]:
    """Eq. 9: the machine z with the greatest (f(g_u) - f(g_z)) V_z / V_u, and that times V_u²."""
    _, loads, last = chromosome
    load, speed = loads[last], problem.speeds[last]
    rooms = [load * other - loads[i] * speed for i, other in enumerate(problem.speeds)]
    room = max(rooms)
    return rooms.index(room), room


def meets_criterion(problem: Problem, chromosome: Chromosome, room: int) -> bool:
    """Eq. 10, given the greatest room: the shortest job (Eq. 8) would end no earlier elsewhere.

    The sign is >= where the paper prints >, or a move that gains nothing could repeat forever.
    """
    genes, _, last = chromosome
    return not genes[last] or problem.sizes[genes[last][-1]] * problem.speeds[last] >= room


def mutate(problem: Problem, chromosome: Chromosome, rng: Random) -> Chromosome:
    """Move a random job to a random other machine (Section 4.6)."""
    machines = len(problem.speeds)
    if machines == 1 or not problem.sizes:
        return chromosome
    position, source = rng.randrange(len(problem.sizes)), 0
    while position >= len(chromosome.genes[source]):
        position -= len(chromosome.genes[source])
        source += 1
    target = (source + rng.randrange(1, machines)) % machines
    return _move(problem, chromosome, source, position, target)


def _move(
    problem: Problem, chromosome: Chromosome, source: int, position: int, target: int
) -> Chromosome:
    genes, loads = list(chromosome.genes), list(chromosome.loads)
    giver, taker = genes[source], genes[target]
    job = giver[position]
    slot = bisect(taker, job)
    genes[source] = giver[:position] + giver[position + 1 :]
    genes[target] = (*taker[:slot], job, *taker[slot:])
    loads[source] -= problem.sizes[job]
    loads[target] += problem.sizes[job]
    return Chromosome(tuple(genes), tuple(loads), _last(problem, loads))


def _last(problem: Problem, loads: Sequence[int]) -> int:
    speeds, last = problem.speeds, 0
    for machine, load in enumerate(loads):
        if load * speeds[last] > loads[last] * speeds[machine]:
            last = machine
    return last
