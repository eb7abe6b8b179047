"""Limits on time and work, shared by every part of a search."""

from collections.abc import Callable
from fractions import Fraction
from math import inf
from time import perf_counter

from fpmsp_core.model.numbers import Number, non_negative, whole
from fpmsp_core.model.result import StopReason

WORK_A_SECOND = 1_000_000
"""About how many units of work a search does in a second."""


class OutOfBudgetError(Exception):
    """Unwinds a search that must stop. It never leaves the solvers."""

    def __init__(self, reason: StopReason) -> None:
        self.reason: StopReason = reason


class Budget:
    """Counts work, and stops the search at a limit.

    Work is an estimate that depends on the steps taken alone, never on the clock; one unit is
    about a microsecond. Searches plan by work, so the clock can only cut a run short.

    Attributes:
        work_limit: Its owner may raise this while the search runs.
        repeatable: The search must take the same steps on every computer. So it may use neither
            HiGHS, nor floating point beyond + - * / and comparisons: no exp, log, sums of arrays
            or matrix products, and no sort that leaves ties in an unstated order.
    """

    def __init__(
        self,
        time_limit: Number | None = None,
        work_limit: int | None = None,
        should_stop: Callable[[], bool] | None = None,
        *,
        repeatable: bool = False,
    ) -> None:
        self.repeatable = repeatable
        self._started = perf_counter()
        self._deadline = inf
        if time_limit is not None and time_limit != inf:
            seconds = min(non_negative(time_limit, "time_limit"), Fraction(10**18))
            self._deadline = self._started + seconds
        self.work_limit = inf if work_limit is None else whole(work_limit, "work_limit")
        self._should_stop = should_stop
        self.work = 0

    @property
    def seconds(self) -> float:
        """The time since the budget was opened."""
        return perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        """The time until the search must stop; infinite if there is no limit."""
        return max(self._deadline - perf_counter(), 0)

    def reserve_for_answer(self, jobs: int, machines: int) -> None:
        """Call this after reducing an instance, to leave time for the way back to the model.

        That takes about twice as long as the way here, and a little more for each machine; but
        a job with a time on every machine takes only one of them back.
        """
        self.reserve(min(2 * self.seconds + 2e-6 * jobs, 20e-6 * jobs) + 30e-6 * machines)

    def reserve(self, seconds: float) -> None:
        """End the search this much sooner."""
        self._deadline -= seconds

    def spend(self, work: int) -> None:
        """Count work, and raise `OutOfBudgetError` if the search must stop."""
        self.work += work
        if self.work > self.work_limit:
            raise OutOfBudgetError("work-limit")
        if self._should_stop is not None and self._should_stop():
            raise OutOfBudgetError("interrupted")
        if perf_counter() > self._deadline:
            raise OutOfBudgetError("time-limit")
