"""Bounds and schedules from the configuration LP."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Generator, Iterator
from fractions import Fraction
from functools import cached_property, partial
from random import Random
from typing import NamedTuple

from fpmsp_core.model.certificate import Certificate
from fpmsp_core.solvers.best_fit import best_fit
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.completion import completion
from fpmsp_core.solvers.configuration_lp import Column, ConfigurationLP, Outcome
from fpmsp_core.solvers.cover import cover
from fpmsp_core.solvers.exact_search import ExactSearch
from fpmsp_core.solvers.knapsack import Knapsack
from fpmsp_core.solvers.problem import Groups

_MAX_ROWS = 1500
# The largest knapsack table on exact sizes, and its size once they must be rounded anyway.
_EXACT_WIDTH, _EXACT_CELLS = 1_000_000, 24_000_000
_ROUNDED_WIDTH, _ROUNDED_CELLS = 100_000, 6_000_000
_DIVE_FAILURES = 8
_EXACT_FINISH = 32  # a dive leaves this many jobs to the exact search


class _Partial(NamedTuple):
    """Some machines filled, and the jobs (longest first) and machines that are left."""

    filled: dict[int, list[int]]
    jobs: list[int]
    machines: list[int]


class Relaxation:
    """The configuration LP of a problem, with sizes rounded down where tables would be too big.

    Its methods are generators that pause after each step. Run one at a time.
    """

    def __init__(self, bracket: Bracket, rng: Random, budget: Budget) -> None:
        self._bracket, self._rng, self._budget = bracket, rng, budget
        self._problem = problem = bracket.problem
        width = max(problem.capacities(bracket.upper))
        cells = width * len(bracket.jobs)
        self.divisor = 1
        if cells > _EXACT_CELLS or width > _EXACT_WIDTH:
            self.divisor = 1 + max(cells // _ROUNDED_CELLS, width // _ROUNDED_WIDTH)
        rounded = [size // self.divisor for size in problem.sizes]
        self._sizes = sorted(set(rounded) - {0})
        kinds = {size: kind for kind, size in enumerate(self._sizes)}
        self._kinds = [kinds[size] for size in rounded if size]  # of the first so many jobs
        classes = {speed: index for index, speed in enumerate(sorted(set(problem.speeds)))}
        self._classes = [classes[speed] for speed in problem.speeds]
        machine_of = {speed: machine for machine, speed in enumerate(problem.speeds)}
        self._examples = [machine_of[speed] for speed in classes]  # a machine of each class
        self._whole = _Partial({}, bracket.jobs, list(range(len(problem.speeds))))

    @property
    def usable(self) -> bool:
        """Whether the LP is within its cap on size."""
        return 0 < len(self._sizes) <= _MAX_ROWS - len(self._examples)

    @cached_property
    def _lp(self) -> ConfigurationLP:
        return ConfigurationLP(self._sizes, len(self._examples), self._budget)

    def raise_bound(self) -> Iterator[None]:
        """Certify ever later times, until the LP has a solution or meets the best schedule."""
        bracket = self._bracket
        while bracket.certified < bracket.upper:
            capacities = self._problem.capacities(bracket.certified)
            self._lp.add(self._columns_of(bracket.groups, self._rooms(capacities)))
            outcome = yield from self._solve(self._whole, capacities)
            if not outcome.refuted:
                return
            bracket.certify(self._certificate(outcome.weights))

    def cover(self, capacities: list[int]) -> Generator[None, None, ExactSearch | None]:
        """An exact search guided by the LP's best weights, unless some job was rounded to 0."""
        jobs, sizes = self._bracket.jobs, self._problem.sizes
        if len(self._kinds) < len(jobs):
            return None
        outcome = yield from self._solve(self._whole, capacities, converge=True)
        weights = {sizes[job]: outcome.weights[self._kinds[job]] + 1 for job in jobs}
        method = partial(cover, weights=weights, divisor=self.divisor)
        return ExactSearch(method, sizes, jobs, capacities)

    def dive(self, capacities: list[int]) -> Generator[None, None, Groups]:
        """Seek a schedule by fixing the LP's favourite columns, a few at a time.

        If that fails, the jobs left over overload some machines.
        """
        stack, deepest, failures = [self._whole], self._whole, 0
        while stack and failures < _DIVE_FAILURES:
            node = stack.pop()
            if not node.jobs or node.jobs[0] >= len(self._kinds):
                return self._finish(node, capacities)
            if len(node.jobs) <= _EXACT_FINISH and node.machines:
                rooms = [capacities[i] for i in node.machines]
                search = ExactSearch(completion, self._problem.sizes, node.jobs, rooms)
                search.run(self._budget, 5000)
                if search.groups is not None:
                    rest = dict(zip(node.machines, search.groups, strict=True))
                    return self._finish(_Partial(node.filled | rest, [], []), capacities)
                if search.impossible:
                    failures += 1
                    continue
            outcome = yield from self._solve(node, capacities)
            if outcome.usage:
                deepest = min(deepest, node, key=lambda state: len(state.jobs))
                stack += reversed(self._children(node, outcome.usage))
            else:
                failures += 1
        return self._finish(deepest, capacities)

    def _rooms(self, capacities: list[int]) -> list[int]:
        """The rounded capacity of each class, slowest first."""
        return [capacities[machine] // self.divisor for machine in self._examples]

    def _counts(self, node: _Partial) -> tuple[list[int], list[int]]:
        """How many jobs of each kind and machines of each class are left."""
        jobs = Counter(self._kinds[job] for job in node.jobs if job < len(self._kinds))
        machines = Counter(self._classes[machine] for machine in node.machines)
        return (
            [jobs[kind] for kind in range(len(self._sizes))],
            [machines[index] for index in range(len(self._examples))],
        )

    def _solve(
        self, node: _Partial, capacities: list[int], *, converge: bool = False
    ) -> Generator[None, None, Outcome]:
        self._budget.spend(len(node.jobs))
        return self._lp.solve(*self._counts(node), self._rooms(capacities), converge=converge)

    def _columns_of(self, groups: Groups, rooms: list[int]) -> Iterator[Column]:
        """A schedule's machines as columns, less the short jobs that do not fit."""
        for machine, group in zip(self._classes, groups, strict=True):
            room, kinds = rooms[machine], []
            for job in sorted(group):
                if job < len(self._kinds) and self._sizes[self._kinds[job]] <= room:
                    kinds.append(self._kinds[job])
                    room -= self._sizes[kinds[-1]]
            yield Column(machine, tuple(kinds))

    def _certificate(self, weights: list[int]) -> Certificate:
        """Stretch weights that rule out the current time as far as they go."""
        problem = self._problem
        demands, machines = self._counts(self._whole)
        low = self._bracket.certified
        high = min(self._bracket.upper, 2 * low)
        table = Knapsack(self._sizes, demands, weights, self._rooms(problem.capacities(high))[-1])
        total = sum(weight * count for weight, count in zip(weights, demands, strict=True))

        def ruled_out(time: Fraction) -> bool:
            self._budget.spend(20 + len(problem.speeds))
            rooms = zip(self._rooms(problem.capacities(time)), machines, strict=True)
            return total > sum(int(table.best[room]) * count for room, count in rooms)

        self._budget.spend(table.work)
        while (bound := problem.time_after(low)) < high and ruled_out(bound):
            middle = (bound + high) / 2
            low, high = (middle, high) if ruled_out(middle) else (bound, middle)
        by_job = [0] * len(problem.sizes)
        for job, kind in enumerate(self._kinds):
            by_job[problem.order[job]] = weights[kind]
        return Certificate(bound * problem.unit, weights=by_job, divisor=self.divisor)

    def _children(self, node: _Partial, usage: list[tuple[float, Column]]) -> list[_Partial]:
        """Ways to go on, most promising first: all whole columns, or else one of the largest."""
        whole = [column for value, column in usage for _ in range(int(value + 1e-6))]
        ranked = sorted(usage, key=lambda pair: -pair[0] * (1 + 0.3 * self._rng.random()))
        choices = [whole] if whole else []
        choices += [[column] for value, column in ranked if value < 1 - 1e-6][:2]
        return [self._fix(node, columns) for columns in choices]

    def _fix(self, node: _Partial, columns: list[Column]) -> _Partial:
        """Fill a machine by each column. Each place goes to the longest job left that fits it."""
        filled, jobs, machines = dict(node.filled), list(node.jobs), list(node.machines)
        sizes, divisor = self._problem.sizes, self.divisor
        for column in columns:
            machine = next(i for i in machines if self._classes[i] == column.machine)
            machines.remove(machine)
            filled[machine] = []
            for kind in column.kinds:
                place = bisect_left(jobs, -self._sizes[kind], key=lambda j: -(sizes[j] // divisor))
                if place < len(jobs):
                    filled[machine].append(jobs.pop(place))
        self._budget.spend(10 + 10 * len(columns))
        return _Partial(filled, jobs, machines)

    def _finish(self, node: _Partial, capacities: list[int]) -> Groups:
        groups = [node.filled.get(machine, []) for machine in range(len(capacities))]
        return best_fit(self._problem, groups, node.jobs, capacities, self._budget)
