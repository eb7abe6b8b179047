"""Where rules are few, the uniform engine's searches place the jobs that no rule touches."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from random import Random

from attrs import frozen

from fpmsp_core.model.certificate import Certificate
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.problem import Groups, Problem, ShopProblem
from fpmsp_core.solvers.uniform.searches import Searches


def free_jobs(problem: ShopProblem) -> list[int]:
    """The jobs that may go anywhere, with one size that is not 0."""
    count, sizes = len(problem.speeds), problem.sizes
    sized = (job for job, own in enumerate(problem.own) if own is None)
    return [job for job in sized if sizes[job] and len(problem.allowed(job)) == count]


@frozen(eq=False)
class _Remainder(Problem):
    """The free jobs, in the room that heads and the other jobs leave.

    Attributes:
        fixed: Each machine's head, plus the size of the other jobs on it.
        least: When the last of those jobs ends. No earlier time may be asked about.
    """

    whole: ShopProblem
    fixed: list[int]
    least: Fraction

    def makespan(self, loads: Sequence[int]) -> Fraction:
        ends = [load and load + fixed for load, fixed in zip(loads, self.fixed, strict=True)]
        return max(self.whole.makespan(ends), self.least)

    def capacities(self, time: Fraction) -> list[int]:
        return self._left(self.whole.capacities(time))

    def capacities_before(self, time: Fraction) -> list[int]:
        return self._left(self.whole.capacities_before(time))

    def time_after(self, time: Fraction) -> Fraction:
        return self.whole.time_after(time)

    def _left(self, capacities: list[int]) -> list[int]:
        return [max(top - fixed, 0) for top, fixed in zip(capacities, self.fixed, strict=True)]


class FreeJobs:
    """Keeps a bracket for the free jobs, with the others fixed where the best schedule has them.

    Attributes:
        are_all: No other job has a choice. So the two brackets are of one problem, and share
            their bounds too.
    """

    def __init__(
        self, bracket: Bracket[ShopProblem], free: list[int], rng: Random, budget: Budget
    ) -> None:
        self._outer, self._free, self._rng, self._budget = bracket, free, rng, budget
        self._places = {job: place for place, job in enumerate(free)}
        problem = bracket.problem
        others = (job for job in bracket.jobs if job not in self._places)
        self.are_all = all(len(problem.allowed(job)) == 1 for job in others)
        self._fixed: Groups = []
        self._searches: Searches | None = None

    def run(self, strategy: Callable[[Searches], Iterator[None]]) -> Iterator[None]:
        """Run one of the uniform engine's strategies, afresh whenever a fixed job has moved."""
        outer, searches = self._outer, None
        while not (current := self._current()).bracket.closed:
            if current is not searches:
                searches, turns = current, strategy(current)
            inner = current.bracket
            lower = inner.lower
            try:
                if next(turns, turns) is turns:
                    return
            finally:
                if inner.upper < outer.upper:
                    held = zip(self._fixed, inner.groups, strict=True)
                    outer.offer([fixed + [self._free[k] for k in group] for fixed, group in held])
            if self.are_all and inner.lower > lower:
                outer.raise_lower(inner.lower)
            yield

    def _current(self) -> Searches:
        """The searches on the inner bracket, which is first told what the outer one knows."""
        outer, places = self._outer, self._places
        if self._searches is None or outer.upper < self._searches.bracket.upper:
            self._budget.spend(len(outer.jobs) // 2)
            fixed = [sorted(job for job in group if job not in places) for group in outer.groups]
            groups = [[places[job] for job in group if job in places] for group in outer.groups]
            if self._searches is None or fixed != self._fixed:
                self._fixed = fixed
                self._searches = Searches(self._inner(groups), self._rng, self._budget)
            self._searches.bracket.offer(groups)
        self._searches.bracket.raise_lower(outer.goal)
        return self._searches

    def _inner(self, groups: Groups) -> Bracket[Problem]:
        whole = self._outer.problem
        loads = whole.loads(self._fixed)
        least = whole.makespan(loads)
        remainder = _Remainder(
            whole.instance,
            [whole.sizes[job] for job in self._free],
            [whole.order[job] for job in self._free],
            whole.speeds,
            whole.unit,
            whole=whole,
            fixed=[max(pair) for pair in zip(loads, whole.heads, strict=True)],
            least=least,
        )
        inner: Bracket[Problem] = Bracket(remainder, groups, Certificate(0))
        inner.raise_lower(least)
        return inner
