"""Proofs that the longest jobs alone do not fit, where machines differ by their room alone."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from fpmsp_core.checker.case import Case
from fpmsp_core.checker.meter import TooLargeError
from fpmsp_core.checker.packing import Fill, find_packing
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof.record import Record, has_room_for_cases
from fpmsp_core.solvers.general.proof.tuning import TUNING
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.problem import Problem


def pack_below_best(bracket: Bracket[Problem], budget: Budget) -> Iterator[None]:
    """A strategy for few jobs, which ends when it has failed with each effort."""
    if len(bracket.problem.sizes) <= TUNING.most_packed and has_room_for_cases(bracket):
        view = View(bracket.problem)
        for effort in TUNING.packing_efforts:
            tried = None
            while tried != bracket.upper:
                tried = bracket.upper
                yield from pack(bracket, view, tried, effort, budget)
                yield


def pack(
    bracket: Bracket[Problem], view: View, time: Fraction, effort: int, budget: Budget
) -> Iterator[None]:
    """Prove this time a bound, or find a schedule below it, or give up after so much work.

    Short jobs multiply the ways to fill a machine, so they come in only as they are needed.
    """
    record = Record(view, time * bracket.problem.unit, budget)
    if (case := record.case()) is None:
        record.empty()
        record.conclude(bracket)
        return
    if not _is_plain(case):
        return
    machines = extended(case, {})
    while (jobs := len(machines) + 1) <= len(case.rows):
        before = budget.work
        try:
            find = partial(find_packing, case, jobs)
            fills = record.leaf("packing", [jobs], find, effort)
        except TooLargeError:
            return
        if fills is None:
            record.conclude(bracket)
            return
        machines, effort = extended(case, _machines(case, fills)), effort - (budget.work - before)
        yield
    bracket.offer(view.groups(case.placed | machines))


def extended(case: Case, machines: dict[int, int]) -> dict[int, int]:
    """Add the other jobs, longest first, each where most room is left, until one does not fit."""
    rooms, machines = list(case.rooms), dict(machines)
    for job, i in machines.items():
        rooms[i] -= case.rows[job][i]
    for job in sorted(case.rows, key=lambda job: -min(case.rows[job].values())):
        if job not in machines:
            left, i = max((rooms[i] - size, i) for i, size in case.rows[job].items())
            if left < 0:
                break
            machines[job], rooms[i] = i, left
    return machines


def _is_plain(case: Case) -> bool:
    """Whether each job has one size, and may go wherever that fits: a packing is a schedule."""
    return all(
        row.get(i) == size
        for row in case.rows.values()
        for size in [min(row.values())]
        for i, room in enumerate(case.rooms)
        if 0 < size <= room
    )


def _machines(case: Case, fills: list[Fill]) -> dict[int, int]:
    """From rooms and sizes back to machines and jobs."""
    jobs, machines = defaultdict(list), defaultdict(list)
    for job, row in case.rows.items():
        jobs[min(row.values())].append(job)
    for i, room in enumerate(case.rooms):
        machines[room].append(i)
    placed = [(machines[room].pop(), sizes) for room, sizes in fills]
    return {jobs[size].pop(): i for i, sizes in placed for size in sizes}
