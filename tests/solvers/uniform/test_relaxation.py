from fractions import Fraction as F
from random import Random

import pytest
from hypothesis import given

from fpmsp_core import Result, verify
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.paper.lpt import earliest_free
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.uniform.crowding import crowding_bound
from fpmsp_core.solvers.uniform.lp.dive import Diver
from fpmsp_core.solvers.uniform.lp.relaxation import Relaxation
from fpmsp_core.solvers.uniform.searches import Searches
from tests import reference
from tests.support import build, random_instance, small_instances


def finish(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def dive(relaxation, capacities, rng):
    searches = Searches(relaxation.bracket, rng, relaxation.budget)
    return Diver(searches, relaxation.kinds, relaxation.advise).dive(capacities)


def relax(instance):
    """Raise the bound by the LP alone, and check its certificate."""
    problem = reduce(instance)
    bracket = Bracket(problem, earliest_free(problem), crowding_bound(problem))
    relaxation = Relaxation(Searches(bracket, Random(0), Budget()))
    if relaxation.usable:
        finish(relaxation.raise_bound())
    bound = bracket.lower * problem.unit
    result = Result(problem.schedule(bracket.groups), bound, bracket.certificate, "gap")
    assert verify(result).certified_bound == bound
    return relaxation, problem, bound


@given(small_instances)
def test_the_lp_bound_is_true_and_certified(instance):
    assert relax(instance)[2] <= reference.optimum(instance)


def test_the_lp_proves_the_paper_s_optimum(paper):
    assert crowding_bound(reduce(paper)).bound < 25.5 == relax(paper)[2]


@pytest.mark.parametrize("seed", range(8))
def test_the_lp_bound_is_tight_with_two_or_three_jobs_a_machine(seed):
    instance = random_instance(seed, 10, 4, low=20)
    assert relax(instance)[2] == reference.optimum(instance)


def test_rounding_long_numbers_costs_little(paper):
    rng = Random(0)
    times = [job.time.signed_distance + F(rng.randrange(10**6), 10**13) for job in paper.jobs]
    instance = build([*times, 1e-9], [1, 2, 2, 3])
    relaxation, problem, bound = relax(instance)
    assert 25.49 < bound < reference.optimum(instance)
    assert finish(relaxation.cover(problem.capacities(26 / problem.unit))) is None


@pytest.mark.parametrize("seed", range(3))
def test_a_dive_meets_the_bound(seed):
    relaxation, problem, bound = relax(random_instance(seed, 60, 24, low=20))
    groups = finish(dive(relaxation, problem.capacities(bound / problem.unit), Random(0)))
    assert sorted(job for group in groups for job in group) == list(range(60))
    assert problem.schedule(groups).objective == bound


def test_a_failed_dive_still_places_every_job():
    relaxation, problem, bound = relax(random_instance(0, 60, 24, low=20))
    groups = finish(dive(relaxation, problem.capacities_before(bound / problem.unit), Random(0)))
    assert sorted(job for group in groups for job in group) == list(range(60))
