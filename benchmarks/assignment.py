"""The assignment model that the peers solve, with every help that is cheap to give.

They get the same integers as `solve`, the better LPT schedule as a hint and an upper bound, and the
ideal and the longest job as lower bounds. Building the model is not timed.
"""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, lcm
from typing import NamedTuple

from fpmsp_core import Instance, Schedule
from fpmsp_core.solvers.paper.lpt import best_lpt
from fpmsp_core.solvers.reduction import reduce

MAX_VARIABLES = 500_000


class Answer(NamedTuple):
    """A peer's schedule, and its own word on the rest."""

    schedule: Schedule
    bound: Fraction
    proved: bool
    seconds: float


class Assignment:
    """Each job takes one machine, and each machine ends by the makespan: a whole number of ticks.

    Attributes:
        ticks: For each job, its time on each machine that may do it.
        heads: Each machine's busy time. It counts only if the machine has a job, which matters
            where it is above `lower`.
        hint: Each job's machine under LPT, which ends at `upper`.
    """

    def __init__(self, instance: Instance) -> None:
        self._problem = problem = reduce(instance)
        self._groups = groups = best_lpt(problem)
        scale, jobs = lcm(*problem.speeds), range(len(problem.sizes))
        self.tick = problem.unit / scale
        self.upper = int(problem.makespan(problem.loads(groups)) * scale)
        self.lower = ceil(instance.ideal / self.tick)
        pairs = sum(len(problem.allowed(job)) for job in jobs)
        self.is_usable = 0 < pairs <= MAX_VARIABLES and self.upper * sum(problem.speeds) < 2**60
        if self.is_usable:
            paces = [scale // speed for speed in problem.speeds]
            self.heads = [problem.head(i) * pace for i, pace in enumerate(paces)]
            every = ({i: problem.size(j, i) * paces[i] for i in problem.allowed(j)} for j in jobs)
            self.ticks = [
                {i: time for i, time in times.items() if self.heads[i] + time <= self.upper}
                for times in every
            ]
            alone = (min(self.heads[i] + t for i, t in times.items()) for times in self.ticks)
            self.lower = max(self.lower, *alone)
            self.hint = {job: i for i, group in enumerate(groups) for job in group}

    def answer(
        self, value: Callable[[int, int], float] | None, bound: float, proved: bool, seconds: float
    ) -> Answer:
        """The schedule with these values of a job on a machine; or without any, LPT's."""
        groups = self._groups
        if value is not None:
            groups = [[] for _ in groups]
            for job, times in enumerate(self.ticks):
                groups[max(times, key=lambda i, job=job: value(job, i))].append(job)
        ticks = ceil(max(bound - 1e-6, self.lower))
        return Answer(self._problem.schedule(groups), ticks * self.tick, proved, seconds)
