from fractions import Fraction as F

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import Certificate
from fpmsp_core.checker import weights as checker
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.uniform.lp.kinds import Kinds, divisor_for
from fpmsp_core.solvers.uniform.lp.weights import integer_weights, weights_bound
from tests import reference
from tests.checker.test_verdict import accepts
from tests.support import build, tight_instances


def test_kinds_and_classes():
    kinds = Kinds.of(reduce(build([25, 9, 31, 10, 21], [3, 1, 3])), 10, [30, 10, 30])
    assert attrs.astuple(kinds) == (10, [1, 2, 3], [2, 1, 1, 0], [1, 0, 1], [1, 2])
    assert (kinds.demands([1, 2, 4]), kinds.supplies([0, 2])) == ([0, 2, 0], [0, 2])
    assert repr(kinds.rooms([59, 19, 59])) == "[1, 5]"
    assert kinds.grain(reduce(build([1], [3, 1]))) == F(10, 3)


def test_machines_too_slow_for_any_job_share_a_class():
    problem = reduce(build([25, 41], [1, 19, 20, 40]))
    assert Kinds.of(problem, 10, [1, 19, 20, 40]).of_machine == [0, 0, 1, 2]
    assert Kinds.of(problem, 50, [1, 19, 20, 40]).of_machine == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("jobs", "width", "divisor"),
    [(24, 10**6, 1), (25, 10**6, 11), (1, 10**6 + 1, 11), (240, 10**5, 1), (241, 10**5, 5)],
)
def test_sizes_are_rounded_only_when_the_table_needs_it(jobs, width, divisor):
    assert repr(divisor_for(jobs, width)) == str(divisor)


@pytest.mark.parametrize(
    ("times", "width", "divisor"),
    [
        ([10**5 - 1] * 999 + [0, 1], 10**5, 1),  # only one of the long jobs fits at a time
        ([400] * 240 + [399], 10**5, 5),
        ([401] * 999 + [1], 96_000, 1),
        (range(1, 3001), 3000, 1),
        (range(1, 3002), 3001, 2),
    ],
)
def test_kinds_are_rounded_only_as_far_as_their_tables_need(times, width, divisor):
    assert repr(Kinds.within_caps(reduce(build(times, [1])), [width]).divisor) == str(divisor)


@pytest.mark.parametrize(
    ("weights", "demands", "width", "shares"),
    [
        ([-1, 1, 3, 9], [1, 1, 1, 0], 99, [0, 1 / 4, 3 / 4, 0]),  # all the jobs weigh the most
        ([1, 1, 1, 1], [9, 9, 9, 9], 4, [1 / 4] * 4),  # twice the width does
        ([0, 0, 0, 8], [1, 1, 1, 9], 1, [0, 0, 0, 1]),  # one job does
        ([0, -1, 0, 0], [1, 1, 1, 1], 9, [0] * 4),
    ],
)
@pytest.mark.parametrize("scale", [1, 2**-20])
def test_integer_weights_fill_the_range_of_a_table(weights, demands, width, shares, scale):
    whole = integer_weights(np.array(weights) * float(scale), [2, 3, 4, 5], demands, width)
    assert repr(whole) == repr([int(share * 2**30) for share in shares])


@given(st.integers(1, 10**6), st.integers(1, 10**30))
def test_no_table_is_too_large_for_the_checker(jobs, width):
    room = width // divisor_for(jobs, width)
    assert room <= checker.MAX_CAPACITY
    assert jobs * room <= checker.MAX_CELLS


@given(tight_instances, st.integers(1, 4), st.data())
def test_any_weights_give_a_true_bound_and_the_best_that_they_can(instance, divisor, data):
    problem = reduce(instance)
    optimum = reference.optimum(instance)
    best = optimum / problem.unit
    kinds = Kinds.of(problem, divisor, problem.capacities(2 * best))
    weights = [size + data.draw(st.integers(-1, 9)) for size in kinds.sizes]
    low = best * data.draw(st.sampled_from([F(1, 3), F(9, 10), 1]))
    found = weights_bound(problem, kinds, weights, low, 2 * best, Budget())
    if found is not None:
        assert low * problem.unit < found.bound <= optimum
        argument = {"weights": found.weights, "divisor": found.divisor}
        assert accepts(instance, found.bound, **argument)
        assert not accepts(instance, found.bound + F(1, 10**9), **argument)


def test_a_worked_example():
    """Three long jobs on two machines: two must share, which takes 100."""
    problem = reduce(build([1, 50, 51, 50], [1, 1]))
    kinds = Kinds.of(problem, 2, [150, 150])

    def bound(low, high):
        return weights_bound(problem, kinds, [1], F(low), F(high), Budget())

    assert bound(76, 150) == Certificate(100, weights=[0, 1, 1, 1], divisor=2)
    assert bound(76, 80).bound == 80
    assert bound(100, 150) is None
