from fractions import Fraction as F
from random import Random

import pytest
from hypothesis import given

from fpmsp_core import Certificate, Result, Schedule, VerificationError, lpt, verify
from fpmsp_core.checker.shop import Choice, shop_of
from tests import reference
from tests.checker.claims import accepts
from tests.shops import random_shop, shop
from tests.support import build, refused, shop_instances


def test_a_shop_in_integers():
    jobs = [(4, [1, 2], "g"), 12, ({1: 2, 2: 3, 3: 1}, None, "g"), (6, [2, 3]), {3: 12}, 18]
    view, members = shop_of(shop(jobs, [1, (2, 3), (F(1, 2), 20), 1]))
    assert members == [(0, 2), (1,), (3,), (4,), (5,)]
    assert view.allowed == [(0, 1), (0, 1, 2, 3), (1, 2), (2,), (0, 1, 2, 3)]
    assert view.sizes == [{0: 3, 1: 5}, 6, 3, {2: 3}, 9]
    assert view.choices == [Choice((0, 1, 2, 3), 9, 15), Choice((1, 2), 3, 3)]
    assert (view.starts, view.rates) == ([0, 3, 20, 0], [F(1, 2), 1, F(1, 4), F(1, 2)])
    assert (view.grains, view.least_sizes()) == ([3, 1, 3, 3], [3, 6, 3, 3, 9])
    assert [view.row(0), view.row(2)] == [{0: 3, 1: 5}, {1: 3, 2: 3}]
    assert [view.rooms(F(18)), view.rooms(F(41, 2))] == [[6, 14, -3, 6], [9, 17, 0, 9]]


def test_speed_does_not_count_where_no_job_depends_on_it():
    view, _ = shop_of(shop([{1: 2, 2: 3}], [1, 5, (7, F(1, 2))]))
    assert (view.sizes, view.rates, view.grains) == ([{0: 2, 1: 3}], [1, 1, 1], [2, 3, 0])
    assert view.rooms(F(4)) == [2, 3, 3]


def test_jobs_that_take_no_time_have_a_grain_of_one():
    assert shop_of(build([0], [1]))[0].rates == [4]


@given(shop_instances)
def test_the_objective_under_rules_is_recomputed(instance):
    for machines in list(reference.assignments(instance))[::37]:
        result = Result(Schedule(instance, machines), 0, Certificate(0), "gap")
        assert verify(result).objective == reference.shop_objective(instance, machines)


@pytest.mark.parametrize(("machines", "job"), [((1, 0, 0, 1), 1), ((0, 0, 1, 1), 2), ((0,) * 4, 4)])
def test_a_schedule_that_breaks_a_rule_fails(machines, job):
    schedule = lpt(shop([(1, [1]), (1, None, "g"), (1, None, "g"), {2: 1}], [1, 1]))
    result = Result(schedule, 0, Certificate(0), "gap")
    object.__setattr__(schedule, "machine_indices", machines)
    with refused(f"the schedule breaks a rule of job number {job}", VerificationError):
        verify(result)


@pytest.mark.parametrize(
    ("jobs", "machines", "argument", "most"),
    [
        ([(3, [1]), (4, [1]), 1], [1, 1], {"prices": [1, 0]}, 7),
        ([(3, [1, 2]), (4, [1, 2]), (2, [1, 2])], [1, (1, 2), 1], {"prices": [1, 1, 0]}, 6),
        ([3, 4], [1, (1, 99)], {"prices": [1, 1]}, 7),
        ([(0, [2]), 3], [1, (1, 5)], {"prices": [0, 0]}, 5),
        ([0, 1], [(1, 4), (1, 5)], {"prices": [0, 0]}, 5),
        ([{1: 5, 2: 8}, {1: 9, 2: 7}], [1, 1], {"prices": [0, 0]}, 7),
        ([{1: 1, 2: 2}] * 6, [1, 1], {"prices": [2, 1]}, 4),
        ([{1: 2, 2: 3}] * 5, [1, 1], {"prices": [3, 2]}, 6),
        ([{1: 1, 2: 1}] * 3, [1, 1], {"prices": [2, 2]}, 2),
        ([(3, None, "g"), (4, None, "g"), 1], [1, 1], {"jobs": 1, "machines": 1}, 7),
        ([3, 4], [1, (1, 99)], {"jobs": 2, "machines": 2}, 7),
        ([{1: 5, 2: 6}, {1: 7, 2: 5}, 4], [1, 1], {"weights": [1, 1, 1]}, 9),
        ([(3, None, "g"), 5, (2, None, "g"), 6], [1, (1, 1)], {"weights": [1, 1, 1]}, 10),
    ],
)
def test_each_argument_under_rules_proves_its_bound_and_no_more(jobs, machines, argument, most):
    instance = shop(jobs, machines)
    assert accepts(instance, most, **argument)
    assert not accepts(instance, most + F(1, 8), **argument)


@pytest.mark.parametrize("prices", [[1], [1, 1, 1]])
def test_prices_for_other_machines_prove_nothing(prices):
    assert not accepts(build([1, 1, 1], [1, 1]), 2, prices=prices)


def test_no_certificate_proves_a_false_bound_under_rules():
    """Each kind is tried just above the optimum, and must often prove the optimum itself."""
    proved = dict.fromkeys(["jobs", "weights", "prices"], 0)
    for seed in range(60):
        instance, rng = random_shop(seed, jobs=4), Random(seed)
        best, count = reference.shop_optimum(instance), len(shop_of(instance)[1])
        for argument in (
            {"jobs": rng.randint(1, count), "machines": rng.randint(1, 3)},
            {"weights": rng.choices(range(1, 4), k=count), "divisor": rng.choice([1, 1, 3])},
            {"prices": rng.choices(range(3), k=3)},
        ):
            assert not accepts(instance, best + F(1, 10**20), **argument)
            proved[next(iter(argument))] += accepts(instance, best, **argument)
    assert min(proved.values()) >= 3
