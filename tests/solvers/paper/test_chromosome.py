from collections import Counter
from fractions import Fraction as F
from math import exp
from random import Random
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core.solvers.paper.chromosome import (
    crossover,
    encode,
    fitness,
    mutate,
    random_chromosome,
    roomiest,
    roulette,
)
from fpmsp_core.solvers.reduction import reduce
from tests.support import build, shop_instances, small_instances


def machines_of(chromosome):
    pairs = sorted((job, i) for i, gene in enumerate(chromosome.genes) for job in gene)
    assert [job for job, _ in pairs] == list(range(len(pairs)))
    return [machine for _, machine in pairs]


def test_coding():
    problem = reduce(build([5, 4, 3, 2], [1, 2, 1]))
    assert encode(problem, [1, 2, 1, 0]) == (((3,), (0, 2), (1,)), (2, 8, 4), 1)


@given(small_instances | shop_instances, st.integers(0, 99))
def test_every_operator_keeps_one_machine_per_job(instance, seed):
    problem, rng = reduce(instance), Random(seed)
    first = random_chromosome(problem, rng)
    for chromosome in filter(None, [first, mutate(problem, first, rng), crossover(problem, first)]):
        assert len(machines_of(chromosome)) == len(problem.sizes)
        problem.schedule(chromosome.genes)  # raises if a rule is broken
        assert chromosome == encode(problem, machines_of(chromosome))


@given(small_instances | shop_instances, st.integers(0, 99))
def test_crossover_never_raises_the_makespan_and_ends_at_the_criterion(instance, seed):
    problem = reduce(instance)
    chromosome = random_chromosome(problem, Random(seed))
    seen = set()
    while (crossed := crossover(problem, chromosome)) is not None:
        assert problem.makespan(crossed.loads) <= problem.makespan(chromosome.loads)
        assert crossed not in seen
        seen.add(chromosome := crossed)
    for job in chromosome.genes[chromosome.last]:
        for i in problem.allowed(job):
            load = problem.load([*chromosome.genes[i], job], i)
            assert F(load, problem.speeds[i]) >= problem.makespan(chromosome.loads)


def test_crossover_moves_the_shortest_job_to_the_most_room():
    """The second machine is free first, but the third can do more before the makespan."""
    problem = reduce(build([9, 8, 7, 6, 1], [1, 1, 3]))
    chromosome = encode(problem, [0, 0, 0, 2, 1])
    assert roomiest(problem, chromosome, 2) == (2, 59)
    assert machines_of(crossover(problem, chromosome)) == [0, 0, 2, 2, 1]


def test_a_move_that_gains_nothing_is_not_made():
    problem = reduce(build([2, 2, 1], [1, 1]))
    assert crossover(problem, encode(problem, [0, 1, 0])) is None


def test_the_population_is_uniform():
    problem = reduce(build([1, 1], [1, 1, 1]))
    first, again = (
        [random_chromosome(problem, rng) for _ in range(1800)] for rng in map(Random, [1, 1])
    )
    assert first == again
    assert list(Counter(first).values()) == pytest.approx([200] * 9, abs=50)


def test_mutation_moves_any_one_job_to_any_other_machine():
    problem, rng, before = reduce(build([4, 3, 2, 1], [1, 1, 1])), Random(0), [0, 1, 1, 2]
    after = Counter(
        tuple(machines_of(mutate(problem, encode(problem, before), rng))) for _ in range(1600)
    )
    assert all(sum(a != b for a, b in zip(m, before, strict=True)) == 1 for m in after)
    assert list(after.values()) == pytest.approx([200] * 8, abs=50)


def test_mutation_needs_a_job_and_a_second_machine():
    for times, speeds, moved in [([], [1, 1], []), ([1], [1], [0]), ([1], [1, 1], [1])]:
        problem = reduce(build(times, speeds))
        assert machines_of(mutate(problem, encode(problem, [0] * len(times)), Random(0))) == moved


def test_fitness_is_eq_6_and_cannot_underflow():
    assert fitness([3, 1, 2], 0.5) == [exp(-1), 1, exp(-0.5)]
    assert fitness([1e12, 1e12 + 1], 2) == [1, exp(-2)]


def test_the_wheel_is_cut_in_proportion_to_fitness():
    draws = iter([0.0, 0.24, 0.25, 0.999])
    assert roulette([1, 0, 2, 1], SimpleNamespace(random=lambda: next(draws))) == [0, 0, 2, 3]
