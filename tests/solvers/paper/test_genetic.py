import random

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import TFN, FpmspError, genetic, lpt, paper_instance
from tests import reference
from tests.support import random_instance, shop_instances, small_instances

BRIEF = {"iterations": 2, "population": 4, "generations": 2}


@given(small_instances, st.integers(0, 99))
def test_the_ga_lies_between_the_optimum_and_lpt(instance, seed):
    run = genetic(instance, seed, **BRIEF)
    baseline = min(lpt(instance).objective, lpt(instance, "earliest-finish").objective)
    assert reference.optimum(instance) <= run.schedule.objective <= baseline
    assert all(best.objective >= run.schedule.objective for best in run.iterations)
    assert {best.objective for best in run.best_schedules} == {run.schedule.objective}
    assert run == genetic(instance, seed, **BRIEF)


@given(shop_instances, st.integers(0, 99))
def test_with_rules_too_the_ga_lies_between_the_optimum_and_lpt(instance, seed):
    baseline = min(lpt(instance).objective, lpt(instance, "earliest-finish").objective)
    found = genetic(instance, seed, **BRIEF).schedule.objective
    assert reference.shop_optimum(instance) <= found <= baseline


def test_the_paper_s_results(paper):
    assert genetic(paper).schedule.makespan == TFN(17.5, 24.5, 35.5)
    assert genetic(paper_instance(crisp=True), iterations=20).schedule.objective == 24.5


def test_selection_does_not_depend_on_the_unit_of_time(paper):
    jobs = [attrs.evolve(job, time=job.time * 60_000_000) for job in paper.jobs]
    minutes, microseconds = (
        genetic(i, iterations=5) for i in (paper, attrs.evolve(paper, jobs=jobs))
    )
    assert [s.assignment for s in minutes.iterations] == [
        s.assignment for s in microseconds.iterations
    ]


def test_iterations_owe_nothing_to_lpt():
    instance = random_instance(1, 60, 12)
    run = genetic(instance, iterations=3, population=2, generations=1)
    assert run.schedule == lpt(instance, "earliest-finish")
    assert all(best.objective > run.schedule.objective for best in run.iterations)


@pytest.mark.parametrize(
    "change",
    [{"seed": 1}, {"population": 6}, {"generations": 1}, {"beta": 90}, {"mutation_rate": 0}],
)
def test_each_parameter_counts(paper, change):
    assert (
        genetic(paper, iterations=4, **change).iterations != genetic(paper, iterations=4).iterations
    )


def test_a_stopped_run_keeps_what_it_has(paper):
    state, done = random.getstate(), []
    run = genetic(paper, progress=done.append, should_stop=lambda: len(done) == 3)
    assert (done, len(run.iterations), run.stop_reason) == ([1, 2, 3], 3, "interrupted")
    assert random.getstate() == state
    run = genetic(paper, time_limit=0)
    assert (run.schedule, run.stop_reason) == (lpt(paper, "earliest-finish"), "time-limit")


@pytest.mark.parametrize(
    "name",
    ["seed", "iterations", "population", "generations", "beta", "mutation_rate", "time_limit"],
)
def test_a_bad_parameter_is_named(paper, name):
    with pytest.raises(FpmspError, match=f"^{name} must be .* got -1"):
        genetic(paper, **{name: -1})
