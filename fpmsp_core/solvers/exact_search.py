"""What the exhaustive searches have in common."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.problem import Groups


class ExactSearch:
    """Decides whether jobs fit capacities, and can be paused. It uses integers alone to decide.

    `jobs` are positions in `sizes`: at least one, each with a size above 0.

    Attributes:
        groups: The jobs for each capacity, once they are found.
        impossible: The search has proved that the jobs do not fit.
        done: It has found the one or the other, or given up.
    """

    def __init__(self, sizes: list[int], jobs: list[int], capacities: list[int]) -> None:
        self.groups: Groups | None = None
        self.impossible = self.done = False
        self._sizes, self._jobs, self._capacities = sizes, jobs, capacities
        self._steps = self._search()

    def run(self, budget: Budget, effort: int) -> None:
        """Go on until the search is done, or has done this much more work."""
        until = budget.work + effort
        for work in self._steps:
            budget.spend(work)
            if budget.work >= until:
                return
        self.done = True

    def _search(self) -> Iterator[int]:
        """Search, yielding amounts of work as it is done."""
        raise NotImplementedError

    def _found(self, fills: Iterable[tuple[int, Iterable[int]]]) -> None:
        """Record a solution, given as a capacity and its sizes for each machine in use."""
        jobs, machines = defaultdict(list), defaultdict(list)
        for job in self._jobs:
            jobs[self._sizes[job]].append(job)
        for machine, capacity in enumerate(self._capacities):
            machines[capacity].append(machine)
        self.groups = [[] for _ in self._capacities]
        for capacity, sizes in fills:
            self.groups[machines[capacity].pop()] = [jobs[size].pop() for size in sizes]
