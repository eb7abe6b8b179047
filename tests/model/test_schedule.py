from fractions import Fraction as F

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import TFN, Ranking, Schedule, paper_instance
from fpmsp_core.strategies import instances, schedules, speeds, times
from tests import reference
from tests.support import TABLE_6, build, from_numbers, refused

TWO = build([1, 2], [1, 1])
RULE = "each job must be on exactly one machine"


def test_table_3():
    """The six crisp schedules, with the completion times that the paper prints."""
    table = [
        ([[8], [1, 7, 6], [9, 4], [5, 2, 3]], [24, 24.5, 24.5, 23.67]),
        ([[3], [4, 9], [1, 6, 2], [5, 8, 7]], [24, 24.5, 24.5, 23.67]),
        ([[3], [4, 9], [5, 2], [8, 6, 1, 7]], [24, 24.5, 23.5, 24.33]),
        ([[3], [5, 2], [7, 1, 6], [9, 4, 8]], [24, 23.5, 24.5, 24.33]),
        ([[3], [5, 7], [9, 4], [6, 1, 8, 2]], [24, 23.5, 24.5, 24.33]),
        ([[3], [5, 7], [2, 1, 6], [9, 4, 8]], [24, 23.5, 24.5, 24.33]),
    ]
    for groups, printed in table:
        schedule = from_numbers(paper_instance(crisp=True), groups)
        assert [round(float(c.q), 2) for c in schedule.completion_times.values()] == printed
        assert schedule.makespan == TFN.crisp(24.5)


def test_table_6(paper):
    """The three optima share a makespan, which hides their different worst cases."""
    found = [from_numbers(paper, groups) for groups in TABLE_6]
    assert {(s.makespan, s.objective) for s in found} == {(TFN(17.5, 24.5, 35.5), 25.5)}
    assert [(s.best_case, s.worst_case) for s in found] == [(21, 37), (21, 40), (21, 41)]
    assert found[0].completion_times == {
        "M1": TFN(21, 24, 30),
        "M2": TFN(16, 23.5, 37),
        "M3": TFN(17.5, 24.5, 35.5),
        "M4": TFN(F(56, 3), F(73, 3), 33),
    }
    assert (found[0].possibility(24), found[0].necessity(30)) == (F(13, 14), F(13, 27))
    assert repr(found[0]) == "<Schedule of 9 jobs on 4 machines, makespan (17.5, 24.5, 35.5)>"


@given(schedules(instances(time=times().map(TFN.crisp))))
def test_crisp_is_degenerate_fuzzy(schedule):
    instance = schedule.instance
    plain = [job.time.q for job in instance.jobs], [m.speed for m in instance.machines]
    expected = reference.completion_times(*plain, schedule.machine_indices)
    assert list(schedule.completion_times.values()) == [TFN.crisp(c) for c in expected]
    assert schedule.makespan == TFN.crisp(max(expected))
    assert schedule.objective == schedule.best_case == schedule.worst_case == max(expected)


@given(schedules(), speeds())
def test_scaling_all_times_or_all_speeds_scales_the_makespan(schedule, k):
    instance = schedule.instance
    longer = attrs.evolve(instance, jobs=[attrs.evolve(j, time=j.time * k) for j in instance.jobs])
    faster = [attrs.evolve(m, speed=m.speed * k) for m in instance.machines]
    assert attrs.evolve(schedule, instance=longer).makespan == schedule.makespan * k
    quick = attrs.evolve(schedule, instance=attrs.evolve(instance, machines=faster))
    assert quick.makespan == schedule.makespan / k


@given(schedules())
def test_every_form_gives_the_schedule_back(schedule):
    instance = schedule.instance
    groups = {m: [job.name for job in jobs] for m, jobs in schedule.jobs_by_machine.items()}
    assert Schedule.from_groups(instance, groups) == schedule
    assert Schedule.from_assignment(instance, schedule.assignment) == schedule
    assert Schedule.from_matrix(instance, np.array(schedule.to_matrix())) == schedule
    assert instance.ideal <= schedule.objective <= schedule.worst_case


@given(schedules(), st.fractions(0, 1, max_denominator=30))
def test_possibility_and_necessity_agree_with_alpha_cuts(schedule, level):
    cuts = [time.alpha_cut(level) for time in schedule.completion_times.values()]
    early, late = (max(ends) for ends in zip(*cuts, strict=True))
    tiny = F(1, 10**60)
    assert schedule.possibility(early - tiny) <= level <= schedule.possibility(early)
    assert schedule.necessity(late - tiny) <= 1 - level <= schedule.necessity(late)
    assert schedule.necessity(late) == 0 or schedule.possibility(late) == 1


def test_possibility_and_necessity_at_the_corners():
    fuzzy, crisp = (Schedule(build([time], [1]), [0]) for time in [(2, 4, 8), 4])
    moments = [1, 2, 3, 4, 5, 8, 9]
    assert [fuzzy.possibility(t) for t in moments] == [0, 0, 0.5, 1, 1, 1, 1]
    assert [fuzzy.necessity(t) for t in moments] == [0, 0, 0, 0, 0.25, 1, 1]
    assert [crisp.necessity(t) for t in moments] == [0, 0, 0, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("loser", "winner", "ranking"),
    [
        ((3, 3, 3), (0, 2, 8), Ranking.pessimism(0.5)),
        ((2, 2, 6), (0, 3, 6), Ranking.pessimism(0.5)),
        ((0, 2, 3), (1, 2, 3), Ranking.pessimism(1)),
        ((0, 1, 9), (2, 2, 2), Ranking.pessimism(0)),
    ],
)
def test_the_makespan_goes_by_rank_then_r_then_q_then_p(loser, winner, ranking):
    for machines in [0, 1], [1, 0]:
        schedule = Schedule(build([loser, winner], [1, 1], ranking=ranking), machines)
        assert schedule.makespan == TFN(*winner)


def test_a_schedule_cannot_be_changed_through_what_goes_in_or_comes_out():
    indices = [0, np.int64(1)]
    schedule = Schedule(TWO, indices)
    indices[0] = 1
    assert repr(schedule.machine_indices) == "(0, 1)"
    assert repr(schedule.to_matrix()) == "((1, 0), (0, 1))"
    for view in schedule.assignment, schedule.completion_times, schedule.jobs_by_machine:
        with pytest.raises(TypeError):
            view["J1"] = "M2"


SERIES = "must be a list or another ordered series, got 1"
INDEX = "the machine index of job 'J2' must be"


@pytest.mark.parametrize(
    ("make", "argument", "message"),
    [
        (Schedule, [0], f"{RULE}, got 1 indices for 2 jobs"),
        (Schedule, [0, 2], f"{INDEX} below 2, got 2"),
        (Schedule, [0, -1], f"{INDEX} a whole number, at least 0, got -1"),
        (Schedule, [0, True], f"{INDEX} a whole number, at least 0, got True"),
        (Schedule, 1, f"machine_indices {SERIES}"),
        (Schedule.from_groups, {"M1": ["J1"]}, f"{RULE}, got job 'J2' on none"),
        (Schedule.from_groups, {"M1": ["J1"], "M2": ["J1"]}, f"{RULE}, got job 'J1' twice"),
        (Schedule.from_groups, {"M1": ["J9"]}, "the instance has no job 'J9'"),
        (Schedule.from_groups, {"M1": [[]]}, "the instance has no job []"),
        (Schedule.from_groups, {"M9": []}, "the instance has no machine 'M9'"),
        (Schedule.from_groups, {"M1": "J1"}, "machine 'M1' needs a list of jobs, got 'J1'"),
        (Schedule.from_groups, {"M1": 1}, "machine 'M1' needs a list of jobs, got 1"),
        (Schedule.from_groups, [], "groups must be of type Mapping, got []"),
        (Schedule.from_assignment, {"J1": "M9"}, "the instance has no machine 'M9'"),
        (Schedule.from_assignment, {"J1": []}, "the instance has no machine []"),
        (Schedule.from_assignment, [], "assignment must be of type Mapping, got []"),
        (Schedule.from_matrix, [[1, 1], [0, 1]], f"{RULE}, got job 'J2' twice"),
        (Schedule.from_matrix, [[1, 2], [0, 0]], "a matrix entry must be 0 or 1, got 2"),
        (Schedule.from_matrix, [[1, 1]], "the matrix needs 2 rows of 2 entries, got rows of [2]"),
        (Schedule.from_matrix, [1], f"a matrix row {SERIES}"),
        (Schedule.from_matrix, 1, f"the matrix {SERIES}"),
    ],
)
def test_each_job_is_on_exactly_one_machine(make, argument, message):
    with refused(message):
        make(TWO, argument)


@pytest.mark.parametrize(
    "make", [Schedule, Schedule.from_groups, Schedule.from_assignment, Schedule.from_matrix]
)
def test_a_schedule_needs_an_instance(make):
    with refused("instance must be of type Instance, got None"):
        make(None, {})


def test_evolve_checks_a_schedule_again():
    with refused(f"{RULE}, got 2 indices for 1 jobs"):
        attrs.evolve(Schedule(TWO, [0, 1]), instance=build([1], [1, 1]))


@pytest.mark.parametrize("measure", [Schedule.possibility, Schedule.necessity])
def test_a_deadline_is_a_number(measure):
    with refused("the deadline must be a number, got 'soon'"):
        measure(Schedule(TWO, [0, 1]), "soon")
