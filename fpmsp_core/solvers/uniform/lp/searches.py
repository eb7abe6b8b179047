"""The strategy that uses the configuration LP: bound, then dive and search by turns."""

from collections.abc import Generator, Iterator
from fractions import Fraction

from fpmsp_core.solvers.bracket import Target
from fpmsp_core.solvers.uniform.exact.search import ExactSearch
from fpmsp_core.solvers.uniform.lp.dive import dive
from fpmsp_core.solvers.uniform.lp.relaxation import Relaxation
from fpmsp_core.solvers.uniform.searches import Searches
from fpmsp_core.solvers.uniform.tuning import TUNING


class LPSearches:
    """Both methods are strategies. `search` starts where `certify` ends."""

    def __init__(self, searches: Searches) -> None:
        self._searches, self._bracket = searches, searches.bracket
        self._budget = searches.budget
        self._relaxation = Relaxation(self._bracket, self._budget)
        self._paused: tuple[Target, ExactSearch] | None = None
        self._stride = Fraction(0)
        self._turns = 0
        self._hopeless: Fraction | None = None  # a goal at which the cover search gave up

    def certify(self) -> Iterator[None]:
        """Raise the certified bound as far as the LP can."""
        if self._relaxation.usable:
            yield from self._relaxation.raise_bound()

    def search(self) -> Iterator[None]:
        """Share the work evenly between dives and the cover search."""
        share = Fraction(1, 8)
        while self._relaxation.usable and self._searches.has_few_jobs:
            before = self._budget.work
            yield from self._dive(Fraction(0))
            # A step above the goal is easier to meet, and keeps the gap small meanwhile.
            met = yield from self._dive(share)
            share = Fraction(1, 4) if met else min(2 * share, Fraction(3, 4))
            until = 2 * self._budget.work - before
            while self._budget.work < until and self._hopeless != self._bracket.goal:
                yield from self._cover()

    def _dive(self, share: Fraction) -> Generator[None, None, bool]:
        """Dive at a time this share of the way from the goal to the best, then walk from there."""
        bracket, before = self._bracket, self._budget.work
        target = bracket.target(bracket.goal + share * (bracket.upper - bracket.goal))
        groups = yield from dive(self._relaxation, target.capacities, self._searches.rng)
        patience = 3000 + (self._budget.work - before) // 16
        return (yield from self._searches.walk([groups], target, patience))

    def _cover(self) -> Iterator[None]:
        """One turn of the cover search, which works upward from the goal in strides."""
        bracket = self._bracket
        if self._paused is None or not bracket.is_open(self._paused[0]):
            target = bracket.target(bracket.goal + self._stride)
            search = yield from self._relaxation.cover(target.capacities)
            if search is None:
                self._hopeless = bracket.goal
                return
            self._paused, self._turns = (target, search), 0
        target, search = self._paused
        self._searches.advance(search, target)
        self._turns += 1
        if search.impossible and self._turns < TUNING.cover_quick_turns:
            unit = Fraction(self._relaxation.kinds.divisor, max(bracket.problem.speeds))
            self._stride = 2 * self._stride + unit
        elif search.done or (self._stride and self._turns > TUNING.cover_slow_turns):
            if bracket.is_open(target) and not self._stride:
                self._hopeless = bracket.goal
            self._paused, self._stride = None, Fraction(0)
        yield
