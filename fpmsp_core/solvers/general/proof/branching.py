"""Branch and bound on job weights.

At each node the weights are improved, and the checker's cover rule is given a limited effort. It
refutes the case, or finds a schedule, or the case is split. Every split removes a choice, so an
attempt ends if it is given the time, and each failure gives the next one more.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import inf

import numpy as np

from fpmsp_core.checker.case import Case
from fpmsp_core.checker.cover import find_cover
from fpmsp_core.checker.meter import TooLargeError
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof.longest import extended
from fpmsp_core.solvers.general.proof.record import Record
from fpmsp_core.solvers.general.proof.tuning import TUNING
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.general.proof.weighing import Weighed, first_weights, weigh
from fpmsp_core.solvers.problem import Problem


class Branching:
    """`probe` and `climb` are strategies. The first weights come from prices of the machines."""

    def __init__(
        self, bracket: Bracket[Problem], view: View, prices: Sequence[int], budget: Budget
    ) -> None:
        self._bracket, self._view, self._budget = bracket, view, budget
        self._root = first_weights(view.shop, prices, budget)
        self._core = TUNING.core
        self._rounds, self._effort = TUNING.probe_rounds, TUNING.probe_effort
        self._reach = 0.0  # the most spare weight at which the cover rule is worth a try

    def probe(self) -> Iterator[None]:
        """Close in on the best bound that weights prove with no split."""
        bracket, unit = self._bracket, self._bracket.problem.unit
        ceiling = bracket.upper
        for _ in range(TUNING.probes):
            span, gap = ceiling - bracket.lower, bracket.upper - bracket.lower
            record = self._record(bracket.lower + span / 3)
            if span <= gap * TUNING.near or record.bound / unit >= ceiling:
                return
            self._reach = 0
            for _ in self._attempt(record):
                yield
                if record.path:
                    ceiling = record.bound / unit
                    break
            ceiling = min(ceiling, bracket.upper)
            yield

    def climb(self) -> Iterator[None]:
        """Aim a share of the gap above the bound. It grows on success, and shrinks on failure."""
        bracket, budget = self._bracket, self._budget
        share, patience = TUNING.first_share, TUNING.first_patience
        self._rounds, self._reach = TUNING.root_rounds, inf
        while True:
            record = self._record(bracket.lower + share * (bracket.upper - bracket.lower))
            is_nearest = record.bound == self._record(bracket.lower).bound
            self._effort, before = min(patience // 2, TUNING.most_effort), budget.work
            for _ in self._attempt(record):
                yield
                if budget.work - before > patience and not is_nearest:
                    share = max(share / 4, TUNING.least_share)
                    break
            if budget.work - before > patience // 4:
                patience += patience // 4
                self._reach *= 2
            elif record.is_whole:
                share = min(2 * share, Fraction(1))
            yield

    def certify(self, work: int) -> None:
        """Try for a tree that proves the present lower bound, for about this much work."""
        bracket, budget = self._bracket, self._budget
        self._rounds, self._reach, self._effort = TUNING.root_rounds, inf, work // 2
        until = budget.work + work
        for _ in self._attempt(Record(self._view, bracket.lower * bracket.problem.unit, budget)):
            if budget.work > until:
                return

    def _record(self, time: Fraction) -> Record:
        """An attempt on this time, or on the first that would raise the bound."""
        unit, view = self._bracket.problem.unit, self._view
        return Record(view, max(time * unit, view.after(self._bracket.lower * unit)), self._budget)

    def _attempt(self, record: Record) -> Iterator[None]:
        """Visit nodes until the tree is whole, or some schedule is below its bound."""
        bracket, inherited = self._bracket, [self._root]
        while not record.is_whole and record.bound <= bracket.upper * bracket.problem.unit:
            del inherited[len(record.path) + 1 :]
            if (case := record.case()) is None:
                record.empty()
            elif not case.rows:
                bracket.offer(self._view.groups(case.placed))
            else:
                weights, jobs = inherited[-1], list(case.rows)
                rounds = TUNING.node_rounds if record.path else self._rounds
                weighed = yield from weigh(case, weights[jobs], rounds, self._core, self._budget)
                weights = weights.copy() if record.path else weights
                weights[jobs] = weighed.weights
                if not self._settles(record, case, weighed):
                    record.split(*_doubtful(case, weighed))
                    inherited.append(weights)
            if record.is_whole:
                record.conclude(bracket)
            yield

    def _settles(self, record: Record, case: Case, weighed: Weighed) -> bool:
        """Whether the cover rule refutes the case, or finds a schedule in it."""
        if weighed.spare > self._reach:
            self._reach *= TUNING.regain
            return False
        weights = [0] * len(self._root)
        for job, weight in zip(case.rows, weighed.weights.tolist(), strict=True):
            weights[job] = int(weight * TUNING.mean_weight)
        effort = self._effort + TUNING.effort_per_pair * len(case.rows) * len(case.rooms)
        try:
            found = record.leaf("cover", weights, partial(find_cover, case, weights), effort)
        except TooLargeError:
            if weighed.spare < 0:  # it should have been quick, so the estimate was wrong
                self._core = min(self._core * 3 // 2, TUNING.most_core)
            self._reach = max(weighed.spare * TUNING.retreat, TUNING.margin)
            return False
        if found is not None:
            if len(machines := extended(case, found)) < len(case.rows):
                return False
            self._bracket.offer(self._view.groups(case.placed | machines))
        return True


def _doubtful(case: Case, weighed: Weighed) -> tuple[int, int]:
    """A heavy job that the machines share, and the machine that takes most of it."""
    shares = weighed.shares
    doubts = 1.01 - np.minimum(shares.max(axis=0), 1)
    k = int((doubts * (weighed.weights + 1e-3)).argmax())
    job = list(case.rows)[k]
    return job, max(case.rows[job], key=lambda i: shares[i, k])
