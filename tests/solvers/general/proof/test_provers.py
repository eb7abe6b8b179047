"""The provers by themselves, with no local search to find the schedules."""

from fractions import Fraction as F
from random import Random

import attrs
import pytest

from fpmsp_core import Certificate, Result, solve, verify
from fpmsp_core.checker import meter as caps
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof import branching, certifying, longest, record, weighing
from fpmsp_core.solvers.general.proof.certifying import certify_search
from fpmsp_core.solvers.general.proof.record import Record, has_room_for_cases
from fpmsp_core.solvers.general.proof.strategies import provers
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.paper.lpt import best_lpt
from fpmsp_core.solvers.problem import ShopProblem
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.turns import take_turns
from tests import reference
from tests.shops import matrix, random_shop, shop
from tests.support import build

THREE = build([5, 5, 6], [1, 1])  # whose optimum is 10


@pytest.fixture
def tune(monkeypatch):
    def change(**numbers):
        tuning = attrs.evolve(record.TUNING, **numbers)
        for module in branching, certifying, longest, record, weighing:
            monkeypatch.setattr(module, "TUNING", tuning)

    return change


def opened(instance):
    problem = reduce(instance)
    return Bracket(problem, best_lpt(problem), Certificate(0))


def result_of(bracket):
    problem, searched = bracket.problem, bracket.lower > bracket.certified
    schedule, bound = problem.schedule(bracket.groups), bracket.lower * problem.unit
    return Result(schedule, bound, bracket.certificate, "gap", searched=searched)


def proved(instance, repeatable=True):
    bracket, budget = opened(instance), Budget(work_limit=10**7, repeatable=repeatable)
    take_turns(provers(bracket, budget), budget, lambda: bracket.closed)
    return result_of(bracket)


def rules_of(result):
    return {rule for rule, _ in result.certificate.tree}


@pytest.mark.parametrize("repeatable", [False, True])
def test_the_provers_find_and_certify_the_optimum_under_rules(repeatable):
    rules = set()
    for seed in range(repeatable, 50, 2):
        instance = random_shop(seed, longest=[30, 30, 10**15, 10**90][seed // 2 % 4])
        if isinstance(reduce(instance), ShopProblem):
            result = proved(instance, repeatable)
            assert result.objective == reference.shop_optimum(instance)
            assert verify(result).certified_optimal
            rules |= rules_of(result)
    assert rules >= {"cover", "packing"}


def test_splits_alone_are_complete(tune):
    """No leaf gets any effort, so only cases with no schedule or no choice are leaves."""
    tune(
        most_effort=0, probe_effort=0, effort_per_pair=0, root_rounds=2, node_rounds=1, most_core=40
    )
    for seed in range(3):
        result = proved(instance := matrix(seed, 6, 3))
        assert result.objective == reference.shop_optimum(instance)
        assert verify(result).certified_optimal
        assert {node for node in result.certificate.tree if node[0] != "split"} == {("cover", ())}


def test_poor_weights_lead_to_splits_and_the_same_optimum(tune):
    whole = proved(instance := matrix(3, 10, 3))
    tune(most_effort=0, probe_effort=0, effort_per_pair=20, root_rounds=0, node_rounds=0, probes=0)
    split = proved(instance)
    assert (rules_of(whole), rules_of(split)) == ({"cover"}, {"cover", "split"})
    assert any(numbers for rule, numbers in split.certificate.tree if rule == "cover")
    assert verify(whole).certified_bound == verify(split).certified_bound == split.objective


def test_patience_grows_until_the_proof_is_found(tune):
    tune(first_patience=100, probes=0)
    result = proved(instance := matrix(1, 6, 3, 10**14, 10**15))
    assert verify(result).certified_bound == reference.shop_optimum(instance) == result.objective


@pytest.mark.parametrize("seed", range(6))
def test_an_optimum_with_long_times_and_no_rules_is_certified(seed):
    rng = Random(seed)
    times = [rng.randint([1, 9][seed % 2] * 10**14, 10**15) for _ in range(9)]
    result = solve(instance := build([*times, 0], [1, 1, 1 + seed % 3]))
    assert verify(result).certified_bound == reference.optimum(instance) == result.objective


def test_short_jobs_are_left_out_of_a_packing():
    bracket = opened(build([50, 51, 52, *range(1, 9)], [1, 1]))
    list(longest.pack_below_best(bracket, Budget()))
    assert bracket.certificate == Certificate(101, tree=[("packing", [3])], fallback=Certificate(0))


def test_a_packing_is_not_offered_where_it_may_break_a_rule():
    bracket = opened(shop([(3, [1, 2]), 3, 2, 2, 2], [1, 1, (1, 3)]))
    before = bracket.upper, bracket.lower
    list(longest.pack(bracket, View(bracket.problem), F(99), 10**6, Budget()))
    assert (bracket.upper, bracket.lower) == before


def searched(instance, bound):
    bracket = opened(instance)
    bracket.raise_lower(bound / bracket.problem.unit)
    return bracket


@pytest.mark.parametrize(
    ("instance", "weights", "rule"),
    [
        (THREE, {5: 1, 6: 2}, "cover"),
        (THREE, {5: 1}, "packing"),
        (THREE, {}, "packing"),
        (shop([{1: 5, 2: 6}, {1: 5, 2: 6}, {1: 7, 2: 6}], [1, 1]), {}, "cover"),
    ],
)
def test_a_bound_from_search_is_certified_afterwards(instance, weights, rule):
    bracket = searched(instance, 10)
    bracket.weights = weights
    certify_search(bracket, Budget())
    assert verify(result := result_of(bracket)).certified_bound == 10
    assert rules_of(result) == {rule}


@pytest.mark.parametrize("instance", [build([5, 5, 6, 1], [1, 1]), matrix(0, 6, 3, 40, 60)])
def test_certifying_gives_up(tune, instance):
    tune(certifying_effort=0, effort_per_pair=0)
    bracket = searched(instance, reference.shop_optimum(instance))
    bracket.weights = {5: 1}
    certify_search(bracket, Budget())
    assert bracket.certified == 0


def recorded(bracket, bound=F(19, 2)):
    """A split with two leaves, one of which takes 7 steps more than its case."""
    proof = Record(View(bracket.problem), bound, budget := Budget())
    assert proof.is_whole is False
    proof.split(2, 0)
    assert (proof.path, proof.case()) == ([(2, 0, True)], None)
    assert proof.leaf("packing", [1], lambda meter: "a schedule", 0) == "a schedule"
    with pytest.raises(caps.TooLargeError):
        proof.leaf("packing", [1], lambda meter: meter.spend(7), 6)
    assert proof.leaf("packing", [0], lambda meter: meter.spend(7), 7) is None
    assert (proof.path, proof.is_whole, proof.case()) == ([(2, 0, False)], False, None)
    proof.empty()
    assert (proof.is_whole, budget.work) == (True, 71)
    proof.conclude(bracket)


@pytest.mark.parametrize(
    ("steps", "numbers", "kept"), [(71, 9, True), (70, 9, False), (71, 8, False)]
)
def test_a_tree_that_is_too_large_is_left_out(monkeypatch, tune, steps, numbers, kept):
    monkeypatch.setattr(caps, "MAX_STEPS", steps)
    tune(most_numbers=numbers)
    recorded(bracket := opened(build([0.5, 0.5, 0.6], [1, 1])), F(19, 20))
    tree = [("split", (2, 0)), ("packing", (0,)), ("cover", ())]
    expected = Certificate(1, tree=tree, fallback=Certificate(0)) if kept else Certificate(0)
    assert (bracket.lower, bracket.certificate) == (10, expected)
    assert verify(result_of(bracket)).unverified_bound == (None if kept else 1)


def test_the_fallback_is_the_last_plain_certificate_and_only_where_there_are_no_rules():
    plain, bracket = Certificate(8, jobs=3, machines=2), opened(THREE)
    bracket.certify(Certificate(9, tree=[("packing", [3])], fallback=plain))
    recorded(bracket)
    assert (bracket.certificate.bound, bracket.certificate.fallback) == (10, plain)
    bracket.certify(as_good := Certificate(10, weights=[1, 1, 1]))
    recorded(bracket)
    assert bracket.certificate == as_good
    recorded(bracket := opened(shop([{1: 5, 2: 5}, 5, 6], [1, 1])))
    assert (bracket.certificate.bound, bracket.certificate.fallback) == (10, None)


def test_a_long_leaf_charges_the_budget_as_it_goes():
    proof, seen = Record(View(reduce(THREE)), F(9), budget := Budget()), []

    def find(meter):
        for steps in 500, 1, 500, 1:
            meter.spend(steps)
            seen.append(budget.work)

    proof.leaf("cover", (), find, 2000)
    assert seen == [0, 501, 501, 1002]


def test_long_numbers_count_more_in_a_record_as_in_the_checker(tune):
    bracket, budget = opened(build([2**300, 2**300, 2**300 + 1], [1, 1])), Budget()
    proof = Record(View(bracket.problem), F(2**301), budget)
    proof.case()
    proof.leaf("cover", (), lambda meter: meter.spend(1), 2)
    assert budget.work == 2 * (15 + 1)
    for most in 15, 16:
        tune(most_pairs=most)
        assert has_room_for_cases(bracket) == (most == 16)
    assert type(record.TUNING)().most_pairs <= caps.MAX_HELD


def test_a_case_is_made_even_past_the_checkers_cap(monkeypatch):
    monkeypatch.setattr(caps, "MAX_STEPS", 0)
    assert len(Record(View(reduce(THREE)), F(9), Budget()).case().rows) == 3
