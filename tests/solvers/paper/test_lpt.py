from fractions import Fraction as F

import pytest
from hypothesis import given

from fpmsp_core import TFN, Instance, Job, Machine, lpt
from fpmsp_core.strategies import instances, times
from tests import reference
from tests.shops import random_shop
from tests.support import from_numbers, refused

RULES = ["earliest-free", "earliest-finish"]


def test_table_7(paper):
    schedule = lpt(paper)
    assert schedule == from_numbers(paper, [[8], [5, 4], [9, 2, 1], [3, 7, 6]])
    assert schedule.makespan == TFN(20, 29.5, 41)


def test_earliest_finish_does_better_on_the_paper(paper):
    assert lpt(paper, "earliest-finish").makespan == TFN(22, 26, F(115, 3))


@given(
    instances(max_jobs=20, max_machines=9)
    | instances(max_jobs=20, max_machines=9, time=times().map(TFN.crisp))
)
def test_both_rules_match_a_plain_implementation(instance):
    for rule in RULES:
        expected = reference.lpt(*reference.ranked(instance), rule)
        assert list(lpt(instance, rule).machine_indices) == expected


@pytest.mark.parametrize("rule", ["fastest", None])
def test_an_unknown_rule_is_refused(paper, rule):
    with refused(f"rule must be one of {tuple(RULES)}, got {rule!r}"):
        lpt(paper, rule)


@pytest.mark.parametrize("rule", ["earliest-free", "earliest-finish"])
@given(instances(only=True, per_machine=True, busy_until=True))
def test_with_rules_too_both_match_a_plain_implementation(rule, instance):
    assert lpt(instance, rule).assignment == reference.shop_lpt(instance, rule)


def test_a_group_is_placed_as_one_job():
    jobs = [Job("a", TFN.crisp(3)), *(Job(name, TFN.crisp(2), group="g") for name in "bc")]
    assert lpt(Instance(jobs, [Machine("A"), Machine("B")])).machine_indices == (0, 1, 1)


@pytest.mark.parametrize("rule", RULES)
def test_queues_of_allowed_machines_choose_as_a_scan_does(monkeypatch, rule):
    instances = [random_shop(seed, jobs=20, machines=5, longest=6) for seed in range(40)]
    scanned = [lpt(instance, rule) for instance in instances]
    monkeypatch.setattr("fpmsp_core.solvers.paper.lpt._QUEUE_FROM", 1)
    assert [lpt(instance, rule) for instance in instances] == scanned
