from fractions import Fraction as F
from random import Random

import attrs
import pytest
from hypothesis import given

from fpmsp_core import lpt, verify
from fpmsp_core.checker.shop import shop_of
from fpmsp_core.solvers.general.proof import sums
from fpmsp_core.solvers.general.proof.bottleneck import Bottleneck, bottleneck
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.solve import with_bound
from tests import reference
from tests.checker.claims import accepts
from tests.shops import random_shop, shop
from tests.support import build, shop_instances, small_instances


@given(shop_instances)
def test_the_first_bound_under_rules_is_true_and_certified(instance):
    result = with_bound(lpt(instance))
    assert verify(result).certified_bound == result.lower_bound <= reference.shop_optimum(instance)


@given(shop_instances | small_instances)
def test_the_solver_and_the_checker_reach_the_same_integers(instance):
    ours, (theirs, _) = View(reduce(instance)).shop, shop_of(instance)
    assert (ours.allowed, ours.sizes, ours.grains) == (theirs.allowed, theirs.sizes, theirs.grains)
    if any(ours.grains):
        assert (ours.starts, ours.rates) == (theirs.starts, theirs.rates)


def test_the_times_at_which_a_machine_could_finish():
    view = View(reduce(shop([(4, [1, 2]), (6, [1, 2]), (3, [2]), (0, [3])], [1, 3, (1, 9), 1])))
    assert view.tick == F(1, 16)
    assert [view.last_with(rooms) for rooms in ([2, 99, 9, 9], [20, 99, -3, 20])] == [4, 9]
    assert view.last_with([20, 99, 20, 3]) == 4
    assert [view.after(F(time)) for time in (0, 1, F(7, 6))] == [F(1, 3), F(4, 3), F(4, 3)]


def test_a_schedule_for_the_checker_is_one_for_the_bracket():
    assert View(reduce(build([1, 0, 3], [1, 1]))).groups({0: 1, 1: 1, 2: 0}) == [[0], [1]]


@pytest.mark.parametrize(
    ("jobs", "machines", "bound"),
    [
        ([{1: 2, 2: 2}] * 5, [1, 1], 6),
        ([(2, [1, 2])] * 5 + [1], [1, 1, 1], F(5)),
        ([{1: 9, 2: 7}, {1: 1, 2: 1}], [1, 1], 7),
        ([(5, None, "g"), (3, None, "g"), 8, 8, 1], [1, 1], 16),
        ([(0, [1])], [1, 1], 0),
        ([(10**200, [1, 2])] * 2 + [(1, [1, 2])], [1, (1, 1), F(1, 10**400)], 10**200 + 1),
    ],
)
def test_the_first_bound_is_the_best_of_its_four(jobs, machines, bound):
    instance = shop(jobs, machines)
    certificate = sums.first_bound(reduce(instance))
    assert certificate.bound == bound
    assert accepts(instance, **attrs.asdict(certificate))


def test_a_bound_by_prices_is_the_best_that_they_prove():
    for seed in range(40):
        instance, rng = random_shop(seed, longest=[30, 10**15][seed % 2]), Random(seed)
        prices, problem = rng.choices([0, 1, 7, 2**53], k=3), reduce(instance)
        certificate = sums.price_bound(view := View(problem), prices)
        assert certificate.prices == tuple(prices)
        assert accepts(instance, certificate.bound, prices=prices)
        if hasattr(problem, "own") and certificate.bound >= sums.longest_job(problem)[0]:
            assert not accepts(instance, certificate.bound + view.tick, prices=prices)


@pytest.mark.parametrize(("least", "work", "bound"), [(0, 1, 0), (1, 1, 501), (1, 4, 876)])
def test_a_bound_by_prices_stays_true_when_its_halvings_run_out(monkeypatch, least, work, bound):
    tuning = attrs.evolve(sums.TUNING, least_halvings=least, halving_work=work)
    monkeypatch.setattr(sums, "TUNING", tuning)
    view = View(reduce(shop([(997, [1]), (1, [1])], [1, 1])))
    assert sums.price_bound(view, [1, 0]).bound == bound


def test_the_halving_starts_from_the_machine_that_would_be_soonest_alone(monkeypatch):
    monkeypatch.setattr(sums, "TUNING", attrs.evolve(sums.TUNING, least_halvings=2, halving_work=0))
    view = View(reduce(shop([(9997, [1, 2]), (1, [1, 2])], [1, 100, 1])))
    assert 75 < sums.price_bound(view, [1, 1, 0]).bound < 76


def test_the_longest_job_is_the_one_that_ends_last_at_best():
    for seed in range(60):
        instance = random_shop(seed)
        if hasattr(problem := reduce(instance), "own"):
            jobs = ([instance.jobs[j] for j in bundle.jobs] for bundle in problem.bundles)
            ends = [reference.shop_optimum(attrs.evolve(instance, jobs=held)) for held in jobs]
            assert sums.longest_job(problem) == (max(ends), ends.index(max(ends)))


@pytest.mark.parametrize(
    ("jobs", "machines", "expected"),
    [
        ([(5, [1, 2]), 1, (4, [2]), (6, [1, 2]), (0, [1])], [1, (1, 1), 1], ("134", "12", 8)),
        ([(5, [1]), (5, [1]), (3, [2]), (3, [2]), 1], [1, 1, 1], ("12", "1", 10)),
        ([(3, [1, 3]), (4, [1, 3]), (2, [2])], [1, 1, (1, 50)], ("12", "13", 7)),
        ([(5, None, "g"), 1, (4, None, "g")], [1, 1], ("13", "12", 9)),
        ([{2: 5}, {1: 1, 2: 1}, {2: 2}], [1, 1], ("13", "2", 7)),
        ([(9, [1, 2]), (9, [1, 2]), 1], [1, 1, 1], ("1", "12", 9)),
        ([(1, [1]), (1, [2]), 1, 1], [1, 1], None),
        ([9, 1], [1, 1], None),
    ],
)
def test_the_bottleneck_is_named(jobs, machines, expected):
    if expected is not None:
        held, among, bound = expected
        expected = Bottleneck(tuple(f"J{j}" for j in held), tuple(f"M{i}" for i in among), bound)
    assert bottleneck(shop(jobs, machines)) == expected


def test_a_bottleneck_is_true_of_its_jobs_alone():
    several = 0
    for seed in range(120):
        instance = random_shop(seed)
        if (found := bottleneck(instance)) is not None:
            alone = attrs.evolve(instance, jobs=[j for j in instance.jobs if j.name in found.jobs])
            used = {instance.machines[i].name for way in reference.assignments(alone) for i in way}
            assert used == set(found.machines)
            assert found.bound <= reference.shop_optimum(alone)
            several += len(found.machines) < 3 and any(not job.group for job in alone.jobs[1:])
    assert several >= 5
