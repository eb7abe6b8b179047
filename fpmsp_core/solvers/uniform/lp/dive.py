"""Seeks a schedule by fixing the LP's favourite columns, a few at a time."""

from bisect import bisect_left
from collections.abc import Generator
from random import Random
from typing import NamedTuple

from fpmsp_core.solvers.problem import Groups
from fpmsp_core.solvers.uniform.exact.bin_completion import bin_completion
from fpmsp_core.solvers.uniform.exact.search import ExactSearch
from fpmsp_core.solvers.uniform.local.best_fit import best_fit
from fpmsp_core.solvers.uniform.lp.configuration import Column
from fpmsp_core.solvers.uniform.lp.relaxation import Relaxation
from fpmsp_core.solvers.uniform.tuning import TUNING


class _Node(NamedTuple):
    """Some machines filled, and the jobs (longest first) and machines that are left."""

    filled: dict[int, list[int]]
    jobs: list[int]
    machines: list[int]


def dive(
    relaxation: Relaxation, capacities: list[int], rng: Random
) -> Generator[None, None, Groups]:
    """Every job is placed. If the dive fails, those left over overload some machines."""
    problem, budget = relaxation.bracket.problem, relaxation.budget
    deepest = _Node({}, relaxation.bracket.jobs, list(range(len(capacities))))
    stack, failures = [deepest], 0
    while stack and failures < TUNING.dive_failures:
        node = stack.pop()
        if not node.jobs or not relaxation.kinds.has(node.jobs[0]):
            deepest = node
            break
        if len(node.jobs) <= TUNING.dive_exact_jobs and node.machines:
            rooms = [capacities[machine] for machine in node.machines]
            search = ExactSearch(bin_completion, problem.sizes, node.jobs, rooms)
            search.run(budget, TUNING.dive_exact_work)
            if search.groups is not None:
                rest = dict(zip(node.machines, search.groups, strict=True))
                deepest = _Node(node.filled | rest, [], [])
                break
            if search.impossible:
                failures += 1
                continue
        outcome = yield from relaxation.solve(node.jobs, node.machines, capacities)
        if outcome.usage:
            deepest = min(deepest, node, key=lambda state: len(state.jobs))
            children = [_fix(relaxation, node, choice) for choice in _choices(outcome.usage, rng)]
            stack += reversed(children)
        else:
            failures += 1
    groups = [deepest.filled.get(machine, []) for machine in range(len(capacities))]
    return best_fit(problem, groups, deepest.jobs, capacities, budget)


def _choices(usage: list[tuple[float, Column]], rng: Random) -> list[list[Column]]:
    """Ways to go on, most promising first: all whole columns, or else one of the largest."""
    whole = [column for value, column in usage for _ in range(int(value + 1e-6))]
    ranked = sorted(usage, key=lambda pair: -pair[0] * (1 + TUNING.dive_noise * rng.random()))
    single = [[column] for value, column in ranked if value < 1 - 1e-6][:2]
    return [whole, *single] if whole else single


def _fix(relaxation: Relaxation, node: _Node, columns: list[Column]) -> _Node:
    """Fill a machine by each column. Each place goes to the longest job left that fits it."""
    filled, jobs = dict(node.filled), list(node.jobs)
    sizes, kinds = relaxation.bracket.problem.sizes, relaxation.kinds
    free: list[list[int]] = [[] for _ in kinds.examples]
    for machine in reversed(node.machines):
        free[kinds.of_machine[machine]].append(machine)
    relaxation.budget.spend(10 + len(node.machines) // 8)
    for column in columns:
        relaxation.budget.spend(10)
        if free[column.machine]:  # the LP's tolerances may let it use a little more than there is
            held = filled[free[column.machine].pop()] = []
            for kind in column.kinds:
                place = bisect_left(
                    jobs, -kinds.sizes[kind], key=lambda j: -(sizes[j] // kinds.divisor)
                )
                if place < len(jobs):
                    held.append(jobs.pop(place))
    machines = [machine for machine in node.machines if machine not in filled]
    return _Node(filled, jobs, machines)
