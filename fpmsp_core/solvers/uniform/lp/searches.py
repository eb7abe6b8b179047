"""The strategies that use the configuration LP: bound, then dive and search by turns."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from operator import le

from attrs import evolve

from fpmsp_core.solvers.bracket import Target
from fpmsp_core.solvers.uniform.exact.search import ExactSearch
from fpmsp_core.solvers.uniform.lp.dive import Advice
from fpmsp_core.solvers.uniform.lp.relaxation import Relaxation
from fpmsp_core.solvers.uniform.lp.smooth.relaxation import SmoothRelaxation
from fpmsp_core.solvers.uniform.searches import Searches
from fpmsp_core.solvers.uniform.tuning import TUNING


class LPSearches:
    """The public methods are strategies. `search` starts where `certify` ends."""

    def __init__(self, searches: Searches) -> None:
        self._searches, self._bracket = searches, searches.bracket
        self._budget = searches.budget
        self._relaxation = Relaxation(searches)
        self._smooth = SmoothRelaxation(searches, self._relaxation.kinds)
        self._paused: tuple[Target, ExactSearch] | None = None
        self._stride = Fraction(0)
        self._turns = 0
        self._hopeless: Fraction | None = None  # a goal at which the cover search gave up

    def open_smoothly(self) -> Iterator[None]:
        """The smoothed LP's bound, a dive there, and a start for the LP itself.

        Where that will be slow, a dive that fails is followed at once by an easier one.
        """
        smooth, relaxation = self._smooth, self._relaxation
        if smooth.usable:
            time = max((yield from smooth.raise_bound()), self._bracket.goal)
            met = yield from smooth.diver.dive_and_walk(time)
            if not met and len(self._bracket.jobs) >= 2 * TUNING.lp_cheap_jobs:
                yield from smooth.diver.dive_and_walk(time + (self._bracket.upper - time) / 8)
            if relaxation.usable and (hint := smooth.hint()):
                relaxation.start_from(*hint)

    def dive_smoothly(self) -> Iterator[None]:
        """More dives by the smoothed LP."""
        if self._smooth.usable:
            yield from chain.from_iterable(self._smooth.diver.rounds())

    def certify(self) -> Iterator[None]:
        """Raise the certified bound as far as the LP can."""
        if self._relaxation.usable:
            yield from self._relaxation.raise_bound()

    def search(self) -> Iterator[None]:
        """Share the work evenly between dives and the cover search.

        Both use the one LP, so the cover search takes its turns between the levels of a dive.
        """
        bracket, budget, relaxation = self._bracket, self._budget, self._relaxation
        if not (relaxation.usable and self._searches.has_few_jobs):
            return
        most_columns, paid_up_to = TUNING.cover_few_columns, budget.work - TUNING.cover_first

        def advise(jobs: list[int], machines: list[int], capacities: list[int]) -> Advice:
            nonlocal paid_up_to
            for _ in range((budget.work - paid_up_to) // TUNING.exact_turn):
                if self._hopeless != bracket.goal:
                    yield from self.cover(most_columns)
            paid_up_to = budget.work
            if all(map(le, capacities, bracket.problem.capacities_before(bracket.lower))):
                return None
            return (yield from relaxation.diver.advise(jobs, machines, capacities))

        for dives in evolve(relaxation.diver, advise=advise).rounds():
            yield from dives
            if most_columns < TUNING.cover_columns:
                most_columns, self._hopeless = TUNING.cover_columns, None

    def cover(self, most_columns: int) -> Iterator[None]:
        """One turn of the cover search, which works upward from the goal in strides."""
        bracket = self._bracket
        if self._paused is None or not bracket.is_open(self._paused[0]):
            target = bracket.target(bracket.goal + self._stride)
            search = yield from self._relaxation.cover(target.capacities, most_columns)
            if search is None:
                self._hopeless = bracket.goal
                return
            self._paused, self._turns = (target, search), 0
        target, search = self._paused
        search.advance(bracket, target, self._budget)
        self._turns += 1
        if search.impossible and self._turns < TUNING.cover_quick_turns:
            self._stride = 2 * self._stride + self._relaxation.kinds.grain(bracket.problem)
        elif search.done or (self._stride and self._turns > TUNING.cover_slow_turns):
            if bracket.is_open(target) and not self._stride:
                self._hopeless = bracket.goal
            self._paused, self._stride = None, Fraction(0)
        yield
