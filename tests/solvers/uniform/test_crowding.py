from fractions import Fraction as F

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fpmsp_core import Certificate, lpt, verify
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.solve import with_bound
from fpmsp_core.solvers.uniform.crowding import crowding_bound, least_time
from tests import reference
from tests.support import build, small_instances


@given(small_instances)
def test_the_crowding_bound_is_true_and_certified(instance):
    result = with_bound(lpt(instance))
    assert instance.ideal <= result.lower_bound <= reference.optimum(instance)
    assert verify(result).certified_bound == result.lower_bound


@example(build([9] * 5 + [8] * 4, [1, 1, 1, 1]))
@given(small_instances)
def test_it_is_as_strong_as_any_choice_of_jobs_and_machines(instance):
    times, speeds = (sorted(values, reverse=True) for values in reference.ranked(instance))
    bound, m = crowding_bound(reduce(instance)).bound, len(speeds)
    for k in range(len(times) + 1):
        for t in range(1, m + 1):
            held = t * (k // m) + min(t, k % m)
            assert bound >= sum(times[k - held : k]) / sum(speeds[:t])


@example(4, [1, 1, 1, 5])
@example(3, [10**30, 10**30 + 1])
@example(2, [10**30, 10**30, 10**30, 2 * 10**30 + 1])
@example(2, [10**30, 10**30, 10**30, 2 * 10**30 - 1])
@example(9, [1, 1, 1, 1, 1, 1, 4])
@given(st.integers(1, 200), st.lists(st.integers(1, 12), min_size=1, max_size=6))
def test_least_time_is_the_moment_that_the_last_unit_is_done(work, speeds):
    moments = sorted(F(units, speed) for speed in speeds for units in range(1, work + 1))
    assert least_time(work, speeds, 2 * max(speeds).bit_length()) == moments[work - 1]


@pytest.mark.parametrize(
    ("times", "speeds", "expected"),
    [
        ([], [1], Certificate(0)),
        ([0, 0], [1], Certificate(0)),
        ([1], [1, 1], Certificate(1, jobs=1, machines=2)),
        ([1] * 7, [2, 3], Certificate(1.5, jobs=7, machines=2)),
        ([9, 1], [1, 2], Certificate(4.5, jobs=1, machines=1)),
        ([9, 8, 1], [1, 2, 3], Certificate(3.5, jobs=2, machines=2)),
        ([9, 8, 7, 1], [1, 1], Certificate(15, jobs=3, machines=1)),
        ([18, 18, 16, 14, 14], [1, 1, 1], Certificate(32, jobs=5, machines=2)),
        ([20] * 6 + [19], [1, 1, 1], Certificate(59, jobs=7, machines=1)),
    ],
)
def test_examples(times, speeds, expected):
    assert crowding_bound(reduce(build(times, speeds))) == expected
