from fractions import Fraction as F

from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.strategies import instances, schedules
from tests.support import build, refused


@given(schedules())
def test_the_integer_problem_has_the_same_objective(schedule):
    problem = reduce(schedule.instance)
    groups = problem.groups(schedule)
    assert problem.makespan(problem.loads(groups)) * problem.unit == schedule.objective
    assert problem.schedule(groups) == schedule


@given(instances(), st.fractions(F(1, 50), 100, max_denominator=50))
def test_capacities_change_only_at_the_times_that_follow(instance, time):
    problem = reduce(instance)
    later = problem.time_after(time)
    assert later > time
    assert problem.capacities(time) == problem.capacities_before(later) != problem.capacities(later)


def test_common_factors_are_divided_out():
    problem = reduce(build([0.6, 1.5, 0.6], [2, 3.0, 5]))
    assert (problem.sizes, problem.order, problem.speeds) == ([5, 2, 2], [1, 0, 2], [2, 3, 5])
    assert reduce(build([1], [0.5, 1.5])).speeds == [1, 3]


def test_solvers_need_an_instance():
    with refused("instance must be of type Instance, got 'jobs.csv'"):
        reduce("jobs.csv")
