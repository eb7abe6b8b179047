from contextlib import suppress
from fractions import Fraction as F
from itertools import product
from math import ceil, gcd

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import (
    Certificate,
    Promise,
    Result,
    Schedule,
    Verdict,
    VerificationError,
    lpt,
    solve,
    verify,
)
from fpmsp_core.checker import weights as checker
from fpmsp_core.strategies import instances, schedules, tfns
from tests import reference
from tests.support import build, refused

tiny = instances(min_jobs=1, max_jobs=6, time=tfns(st.integers(0, 9)))


def claim(instance, bound, **argument):
    """Verify a bound, with all jobs on the slowest machine so that the objective allows it."""
    slowest = min(range(len(instance.machines)), key=lambda i: instance.machines[i].speed)
    schedule = Schedule(instance, [slowest] * len(instance.jobs))
    return verify(Result(schedule, bound, Certificate(bound, **argument), "heuristic"))


def accepts(instance, bound, **argument):
    with suppress(VerificationError):
        return claim(instance, bound, **argument).certified_bound == bound
    return False


@given(tiny, st.data())
def test_no_certificate_proves_a_false_bound(instance, data):
    false = reference.optimum(instance) + data.draw(st.sampled_from([F(1, 10**20), F(1, 2), 3]))
    n, m = len(instance.jobs), len(instance.machines)
    for jobs, machines in product(range(n + 2), range(m + 2)):
        assert not accepts(instance, false, jobs=jobs, machines=machines)
    weights = data.draw(st.lists(st.integers(0, 9), min_size=n, max_size=n))
    assert not accepts(instance, false, weights=weights, divisor=data.draw(st.integers(1, 30)))


@given(
    st.lists(st.tuples(st.integers(1, 12), st.integers(0, 5)), min_size=1, max_size=6),
    st.lists(st.integers(1, 3), min_size=2, max_size=3),
    st.integers(1, 3),
)
def test_weights_are_accepted_exactly_when_the_argument_holds(jobs, speeds, divisor):
    sizes, weights = zip(*jobs, strict=True)
    grain = gcd(*sizes)
    subsets = [
        (sum(s // grain // divisor for s, _ in chosen), sum(w for _, w in chosen))
        for picks in product([0, 1], repeat=len(jobs))
        for chosen in [[job for job, pick in zip(jobs, picks, strict=True) if pick]]
    ]
    for bound in range(1, sum(sizes) // min(speeds) + 1, 2):
        rooms = [(ceil(F(bound * speed, grain)) - 1) // divisor for speed in speeds]
        carried = sum(max(w for size, w in subsets if size <= room) for room in rooms)
        holds = sum(weights) > carried
        assert accepts(build(sizes, speeds), bound, weights=weights, divisor=divisor) == holds


@pytest.mark.parametrize(
    ("times", "speeds", "argument", "most"),
    [
        ([3, 3, 3, 2], [1, 1], {"jobs": 4, "machines": 2}, 6),
        ([0.5, 0.25, 0.25], [1, 1], {"jobs": 3, "machines": 2}, 0.5),
        ([1, 9], [1, 2], {"jobs": 1, "machines": 1}, 4.5),
        ([1, 9, 8], [1, 2, 3], {"jobs": 2, "machines": 2}, 3.5),
        ([9, 8, 7, 1], [1, 1], {"jobs": 3, "machines": 1}, 15),
        ([9, 9, 8, 7, 7], [1, 1, 1], {"jobs": 5, "machines": 1}, 14),
        ([9, 9, 8, 7, 7], [1, 1, 1], {"jobs": 4, "machines": 2}, 12),
        ([9, 9, 8, 7, 7], [1, 1, 1], {"weights": [1] * 5}, 14),
        ([5, 5, 5, 1, 1], [1, 1], {"weights": [2, 2, 2, 0, 0]}, 10),
        ([51, 51, 52, 1], [1, 1], {"weights": [9, 9, 9, 1], "divisor": 10}, 100),
        ([1, 1, 1], [1, 1], {"weights": [1, 1, 1]}, 2),
    ],
)
def test_each_argument_proves_its_bound_and_no_more(times, speeds, argument, most):
    instance = build(times, speeds)
    assert accepts(instance, most, **argument)
    with refused(f"the certificate does not prove its bound {most + 0.125}", VerificationError):
        claim(instance, most + 0.125, **argument)


@pytest.mark.parametrize(
    "argument",
    [
        {},
        {"jobs": 3, "machines": 1},
        {"jobs": 2, "machines": 3},
        {"weights": [1]},
        {"weights": [1] * 3},
    ],
)
def test_an_argument_about_other_jobs_or_machines_proves_nothing(argument):
    assert not accepts(build([5, 4], [1, 1]), 1, **argument)


@given(schedules())
def test_the_objective_is_recomputed(schedule):
    plain = reference.completion_times(
        *reference.ranked(schedule.instance), schedule.machine_indices
    )
    assert verify(Result(schedule, 0, Certificate(0), "gap")) == Verdict(max(plain), 0, None)


def test_a_schedule_that_misstates_its_objective_fails():
    class Boastful(Schedule):
        objective = F(1)

    with refused("the objective is 4, not 1", VerificationError):
        verify(Result(Boastful(build([4], [1]), [0]), 0, Certificate(0), "gap"))


def test_tampering_with_a_result_fails(paper):
    result = solve(paper)
    worse = attrs.evolve(result, schedule=lpt(paper))
    with refused("the result stopped as optimal with a bound of 25.5", VerificationError):
        verify(worse)
    raised = attrs.evolve(worse, lower_bound=30)
    mismatch = (
        "the lower bound {} does not agree with the certificate's bound 25.5, given searched={}"
    )
    with refused(mismatch.format(30, False), VerificationError):
        verify(raised)
    with refused(mismatch.format(25.5, True), VerificationError):
        verify(attrs.evolve(result, searched=True))
    with refused(mismatch.format(25, True), VerificationError):
        verify(attrs.evolve(result, lower_bound=25, searched=True, stop_reason="gap"))
    with refused("the certificate does not prove its bound 30", VerificationError):
        verify(attrs.evolve(raised, certificate=attrs.evolve(result.certificate, bound=30)))
    with refused("result must be of type Result, got 1"):
        verify(1)


def test_a_bound_from_search_is_never_reported_as_verified(paper):
    result = solve(paper)
    verdict = verify(attrs.evolve(result, schedule=lpt(paper), lower_bound=30, searched=True))
    assert (verdict, verdict.certified_optimal) == (Verdict(30, 25.5, 30), False)
    assert str(verdict) == (
        "The schedule is valid and its objective is 30. Certified: no schedule is below 25.5. "
        "Not verified: the claimed bound of 30 rests on exhaustive search alone."
    )


def test_a_verdict_says_optimal_only_when_certified():
    start = "The schedule is valid and its objective is 3. Certified: no schedule is below"
    assert str(Verdict(F(3), F(3), None)) == f"{start} 3, so this one is optimal."
    assert str(Verdict(F(3), F(2), None)) == f"{start} 2."


@pytest.mark.parametrize(("cap", "enough"), [("MAX_CAPACITY", 9), ("MAX_CELLS", 18)])
def test_the_table_is_capped(monkeypatch, cap, enough):
    """Only jobs with weight count toward the cap, and only as many copies as could fit."""
    instance, weights = build([5, 5, 5, 6, 1], [1, 1]), [1, 1, 1, 1, 0]
    monkeypatch.setattr(checker, cap, enough)
    assert accepts(instance, 10, weights=weights)
    monkeypatch.setattr(checker, cap, enough - 1)
    with refused("the certificate is too large to check: 2 jobs by a capacity of 9"):
        claim(instance, 10, weights=weights)


def test_a_promise_is_sent_to_its_own_checks(paper):
    plan = lpt(paper)
    promised = Promise(plan, 41, 1, False, deadline=41, baseline=plan, stop_reason="converged")
    with refused(
        "a promise has no bound to verify: check its chance with forecast or risk, "
        "or open a saved one with read_promise, which does so"
    ):
        verify(promised)
