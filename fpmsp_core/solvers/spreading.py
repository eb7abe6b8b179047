"""Settles what the objective leaves open: jobs of time 0, and machines with nothing to do."""

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import heapify, heapreplace

from fpmsp_core.model.ranking import WORST_CASE
from fpmsp_core.solvers.problem import Groups, Problem, ShopProblem
from fpmsp_core.solvers.reduction import reranked


def spread(problem: Problem, groups: Groups, *, fill: bool = True) -> Groups:
    """Deal the jobs of time 0 evenly, and with `fill` give idle machines work.

    `groups` must hold every job. Neither the objective nor the worst case gets any later.
    """
    if all(groups) and 0 not in problem.sizes:
        return groups
    dealer = _Dealer(problem, groups)
    dealer.fill_idle_machines(dealer.lasting if fill else ())
    dealer.deal_instant_jobs()
    dealer.fill_idle_machines(range(len(problem.sizes) * fill))  # rules can make a deal uneven
    spread: Groups = [[] for _ in groups]
    for job, machine in enumerate(dealer.homes):
        spread[machine].append(job)
    return spread


class _Dealer:
    def __init__(self, problem: Problem, groups: Groups) -> None:
        self._problem, self._worst = problem, reranked(problem, WORST_CASE)
        self._limits = [
            (each, each.capacities(each.makespan(each.loads(groups))))
            for each in (problem, self._worst)
        ]
        self.homes = [0] * len(problem.sizes)
        for machine, group in enumerate(groups):
            for job in group:
                self.homes[job] = machine
        # A job's own time may be 0 on one machine only, so what counts is its time where it is.
        sizes = [self._worst.size(job, machine) for job, machine in enumerate(self.homes)]
        self.lasting = [job for job, size in enumerate(sizes) if size]
        self._instant = [job for job, size in enumerate(sizes) if not size]

    def deal_instant_jobs(self) -> None:
        """Each goes to the machine with the fewest of them so far, then the fewest other jobs.

        A time of 0 is often a short time rounded down, so thousands on one machine do matter.
        """
        problem, worst = self._problem, self._worst
        choices: dict[Iterable[int], list[int]] = {}
        for job in self._instant:
            choices.setdefault(problem.allowed(job), []).append(job)
        others, dealt = self._counts(self.lasting), [0] * len(problem.speeds)
        for allowed, jobs in choices.items():
            queue = [(dealt[i], others[i], i) for i in allowed if self._fits_alone(None, i)]
            heapify(queue)
            for job in jobs:
                machine = queue[0][2]
                if not worst.size(job, machine):
                    self.homes[job] = machine
                    dealt[machine] += 1
                    heapreplace(queue, (dealt[machine], others[machine], machine))

    def fill_idle_machines(self, jobs: Sequence[int]) -> None:
        """Longest first, these jobs leave shared machines for the fastest that have none."""
        problem, counts = self._problem, self._counts(jobs)
        idle = sorted((i for i, n in enumerate(counts) if not n), key=problem.speeds.__getitem__)
        for job in jobs:
            if idle and counts[home := self.homes[job]] > 1:
                # Without rules, a job that the fastest cannot take fits no other.
                among = idle[::-1] if isinstance(problem, ShopProblem) else idle[-1:]
                fits = (i for i in among if i in problem.allowed(job) and self._fits_alone(job, i))
                if (machine := next(fits, None)) is not None:
                    del idle[-1 - among.index(machine)]
                    counts[home] -= 1
                    self.homes[job] = machine

    def _counts(self, jobs: Iterable[int]) -> list[int]:
        held = Counter(map(self.homes.__getitem__, jobs))
        return [held[machine] for machine in range(len(self._problem.speeds))]

    def _fits_alone(self, job: int | None, machine: int) -> bool:
        """Whether a machine is in time with just this job, or with one that takes no time."""
        return all(
            each.head(machine) + (0 if job is None else each.size(job, machine)) <= most[machine]
            for each, most in self._limits
        )
