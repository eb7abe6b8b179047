"""A tree as it is built: each leaf is tried by the checker's own rule, and its steps are kept."""

import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeVar

from fpmsp_core.checker import meter as caps
from fpmsp_core.checker.case import Case, Decision, case_of
from fpmsp_core.checker.meter import Meter
from fpmsp_core.checker.tree import next_case
from fpmsp_core.model.certificate import Certificate, Step
from fpmsp_core.model.instance import binding_bundles
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof.tuning import TUNING
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.problem import Problem

T = TypeVar("T")

_BATCH = 500  # steps between looks at the budget


def has_room_for_cases(bracket: Bracket[Problem]) -> bool:
    """Whether the checker's tables are sure to hold each job's size on each machine."""
    problem = bracket.problem
    rate = Meter(max(problem.capacities(bracket.upper))).rate
    return (len(problem.sizes) + 1) * len(problem.speeds) * rate <= TUNING.most_pairs


class Record:
    """A proof under way that no schedule is below `bound`.

    Attributes:
        path: The decisions that lead to the present node.
        is_whole: Every case has been refuted.
    """

    def __init__(self, view: View, bound: Fraction, budget: Budget) -> None:
        self._shop, self._budget = view.shop, budget
        self._rooms = view.shop.rooms(bound)
        self.bound = view.last_with(self._rooms)
        self.path: list[Decision] = []
        self.is_whole = False
        self._tree: list[Step] = []
        self._steps = self._numbers = self._case_steps = 0

    def case(self) -> Case | None:
        """The present node's case; None if its decisions leave no schedule."""
        meter = _Charging(max(self._rooms), sys.maxsize, self._budget)
        case = case_of(self._shop, self._rooms, self.path, meter)
        self._case_steps = meter.settle()
        return case

    def split(self, job: int, machine: int) -> None:
        """Go on to the case that the job is on the machine. The other comes later."""
        self._add(("split", (job, machine)), 0)
        self.path.append(Decision(job, machine, True))

    def empty(self) -> None:
        """Go on from a node that has no case."""
        self._close(("cover", ()), 0)

    def leaf(
        self, rule: str, numbers: Iterable[int], find: Callable[[Meter], T | None], effort: int
    ) -> T | None:
        """Search the case by a rule, and go on to the next node if that finds nothing.

        Raises:
            TooLargeError: The search would take more steps than `effort`.
        """
        meter = _Charging(max(self._rooms), effort, self._budget)
        found = find(meter)
        steps = meter.settle()
        if found is None:
            self._close((rule, tuple(numbers)), steps)
        return found

    def conclude(self, bracket: Bracket[Problem]) -> None:
        """Raise the bound by a whole tree, with a certificate unless that would be too large."""
        problem, last = bracket.problem, bracket.certificate
        if self._is_too_large:
            bracket.raise_lower(self.bound / problem.unit)
        elif self.bound > last.bound:
            fallback = None if binding_bundles(problem.instance) else last.fallback or last
            bracket.certify(Certificate(self.bound, tree=self._tree, fallback=fallback))

    @property
    def _is_too_large(self) -> bool:
        return self._steps > caps.MAX_STEPS or self._numbers > TUNING.most_numbers

    def _close(self, leaf: Step, steps: int) -> None:
        self._add(leaf, self._case_steps + steps)
        self.is_whole = not next_case(self.path)

    def _add(self, step: Step, steps: int) -> None:
        self._steps += steps
        self._numbers += 2 + len(step[1])
        if not self._is_too_large:
            self._tree.append(step)


class _Charging(Meter):
    """A meter whose steps are work in a budget too."""

    def __init__(self, largest: int, limit: int, budget: Budget) -> None:
        super().__init__(largest, limit)
        self._budget, self._charged = budget, 0

    def spend(self, steps: int) -> None:
        super().spend(steps)
        if self.steps - self._charged > _BATCH:
            self.settle()

    def settle(self) -> int:
        """Charge the rest, and give the count."""
        due, self._charged = self.steps - self._charged, self.steps
        self._budget.spend(due)
        return self.steps
