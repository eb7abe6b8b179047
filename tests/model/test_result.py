from fractions import Fraction as F

import attrs
import pytest

from fpmsp_core import Certificate, Result, Schedule
from tests.support import build, refused

RESULT = Result(Schedule(build([4], [1]), [0]), 3, Certificate(3), "heuristic")
WHOLE = "must be a whole number, at least"


def test_optimal_means_that_the_bound_equals_the_objective():
    assert (RESULT.objective, RESULT.gap, RESULT.optimal) == (4, F(1, 4), False)
    assert not attrs.evolve(RESULT, lower_bound=4 - F(1, 10**30)).optimal
    assert attrs.evolve(RESULT, lower_bound=4).optimal


def test_no_work_leaves_no_gap():
    result = Result(Schedule(build([], [1]), []), 0, Certificate(0), "optimal")
    assert (result.gap, result.optimal) == (0, True)


def test_defaults():
    result = Result(RESULT.schedule, 3, Certificate(3), "gap")
    assert (result.searched, result.seconds) == (False, 0)
    assert attrs.astuple(Certificate(3)) == (3, 0, 0, (), 1, (), (), None)


def test_equality_ignores_the_clock():
    slow = attrs.evolve(RESULT, seconds=2.5)
    assert (slow, slow.seconds) == (RESULT, 2.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lower_bound": 5}, "lower_bound must not exceed the objective 4, got 5"),
        ({"lower_bound": -1}, "lower_bound must be at least 0, got -1"),
        ({"seconds": -1}, "seconds must be at least 0, got -1"),
        ({"schedule": 1}, "schedule must be of type Schedule, got 1"),
        ({"certificate": 1}, "certificate must be of type Certificate, got 1"),
        ({"searched": 1}, "searched must be of type bool, got 1"),
        (
            {"stop_reason": "bored"},
            "stop_reason must be one of ('optimal', 'gap', 'time-limit', 'work-limit', "
            "'interrupted', 'heuristic'), got 'bored'",
        ),
    ],
)
def test_an_invalid_result_cannot_be_built(changes, message):
    with refused(message):
        attrs.evolve(RESULT, **changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bound": -1}, "a certificate's bound must be at least 0, got -1"),
        ({"jobs": -1}, f"a certificate's jobs {WHOLE} 0, got -1"),
        ({"machines": -1}, f"a certificate's machines {WHOLE} 0, got -1"),
        ({"weights": [-1]}, f"a certificate's weight {WHOLE} 0, got -1"),
        ({"divisor": 0}, f"a certificate's divisor {WHOLE} 1, got 0"),
        ({"weights": 1}, "weights must be a list or another ordered series, got 1"),
        *(
            (
                {"weights": [1], key: 1},
                "a certificate has either weights, or jobs and machines; got both",
            )
            for key in ("jobs", "machines")
        ),
    ],
)
def test_an_invalid_certificate_cannot_be_built(changes, message):
    with refused(message):
        attrs.evolve(Certificate(3), **changes)
