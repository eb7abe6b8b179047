import attrs
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import CENTROID, Schedule, alternatives, lpt, paper_instance, solve
from fpmsp_core.strategies import instances, schedules
from tests import reference
from tests.support import TABLE_6, from_numbers, random_instance, refused

small = instances(max_jobs=5, max_machines=3)


def shapes(found):
    return [reference.shape(schedule.instance, schedule.machine_indices) for schedule in found]


@given(schedules(small) | instances(max_jobs=6).map(lpt), st.sampled_from([1, 3, 300]))
def test_alternatives_are_the_best_of_all_that_are_as_good(schedule, limit):
    every = reference.shapes_within(schedule.instance, schedule.objective)
    ranks = sorted(
        (s.objective, s.worst_case)
        for m in every.values()
        for s in [Schedule(schedule.instance, m)]
    )
    found = alternatives(schedule, limit, time_limit=None)
    assert [(other.objective, other.worst_case) for other in found] == ranks[:limit]
    assert len(set(shapes(found))) == len(found)
    assert found.complete == (len(every) <= limit)


def test_the_paper_has_three_optima_and_twelve_when_crisp(paper):
    found = alternatives(from_numbers(paper, TABLE_6[2]))
    assert shapes(found) == shapes(from_numbers(paper, groups) for groups in TABLE_6)
    assert (found.complete, found[0].worst_case) == (True, 37)
    assert len(alternatives(solve(paper_instance(crisp=True)).schedule)) == 12
    assert len(alternatives(solve(attrs.evolve(paper, ranking=CENTROID)).schedule)) == 2


def test_a_large_instance_gets_a_list_that_says_it_is_partial():
    schedule = solve(random_instance(0, 200, 10)).schedule
    found = alternatives(schedule, 5, time_limit=None)
    assert (len(set(shapes(found))), found.complete) == (5, False)
    assert {other.objective for other in found} == {schedule.objective}


def test_a_stopped_search_is_never_complete(paper):
    found = alternatives(lpt(paper), time_limit=0)
    assert (list(found), found.complete) == ([lpt(paper)], False)
    assert not alternatives(lpt(paper), work_limit=100).complete
    with refused("limit must be a whole number, at least 1, got 0"):
        alternatives(lpt(paper), 0)
