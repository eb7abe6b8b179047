"""The assignment LP: jobs may be split among the machines that they fit.

Stretch all rooms by the least factor at which the jobs fit. The dual gives each room a worth. No
job costs less than on its cheapest machine, so if those costs add up to more than the rooms are
worth, the jobs do not fit. A good schedule puts nearly every job where it is nearly cheapest.
"""

from collections.abc import Generator, Iterator
from heapq import heapreplace

import highspy
import numpy as np
from attrs import frozen

from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.pairs import Floats, Indices, Pairs
from fpmsp_core.solvers.general.tuning import TUNING
from fpmsp_core.solvers.highs import new_model, run
from fpmsp_core.solvers.problem import Groups, ShopProblem


@frozen(eq=False)
class Relaxed:
    """Prices and a split assignment, in floating point: they may guide a proof, but are none.

    Attributes:
        worths: What each machine's room is worth. The greatest is 1.
        shares: For each pair, the part of its kind that goes to its machine.
    """

    pairs: Pairs
    worths: Floats
    shares: Floats

    @property
    def prices(self) -> list[float]:
        """The price of a unit of load on each machine; 0 where there is no room."""
        rooms = self.pairs.rooms
        least = min(filter(None, rooms), default=1)
        prices = [r and w * (least / r) for w, r in zip(self.worths.tolist(), rooms, strict=True)]
        top = max(prices) or 1.0
        return [price / top for price in prices]

    @property
    def stretch(self) -> float:
        """The jobs' least cost over the rooms' worth. Above 1, the jobs do not fit."""
        pairs = self.pairs
        least = np.minimum.reduceat(pairs.fills * self.worths[pairs.machines], pairs.starts)
        return float(least.cumsum()[-1] / self.worths.cumsum()[-1])

    def rounded(self, problem: ShopProblem) -> Groups:
        """A schedule: each job goes to that machine of its kind which is furthest from its due."""
        pairs, used = self.pairs, np.flatnonzero(self.shares > 0)
        parts: list[list[tuple[int, float]]] = [[] for _ in pairs.jobs]
        columns = (column[used].tolist() for column in (pairs.kinds, pairs.machines, self.shares))
        for kind, machine, share in zip(*columns, strict=True):
            parts[kind].append((machine, share))
        groups: Groups = [[] for _ in pairs.rooms]
        ahead = [0] * len(groups)
        for jobs, part in zip(pairs.jobs, parts, strict=True):
            total = sum(map(problem.sizes.__getitem__, jobs))
            for i, share in part:
                size = problem.size(jobs[0], i) if len(jobs) == 1 else total
                ahead[i] -= size * int(share * 2**30) >> 30
            queue = sorted((ahead[i], i) for i, _ in part)
            for job in jobs:
                i = queue[0][1]
                groups[i].append(job)
                ahead[i] += problem.size(job, i)
                heapreplace(queue, (ahead[i], i))
        return groups


def relax(
    problem: ShopProblem, capacities: list[int], budget: Budget
) -> Generator[None, None, Relaxed | None]:
    """Solve the LP, with pauses. The answer is None if some job fits no machine even alone.

    Under a repeatable budget there is no HiGHS, so the answer is only an estimate.
    """
    pairs = Pairs.of(problem, capacities, budget)
    if pairs is None:
        return None
    rough = yield from estimate(pairs, budget)
    if budget.repeatable:
        return rough
    homes = pairs.cheapest(-rough.shares * _scatter(np.arange(len(pairs.kinds))))
    return (yield from _Sifting(pairs, homes, budget).solve(rough.worths))


def estimate(pairs: Pairs, budget: Budget) -> Generator[None, None, Relaxed]:
    """A rough answer that is the same on every computer.

    Each kind spreads over its cheapest machines, more narrowly round by round. A machine's worth
    rises while it is fuller than the mean and falls while it is emptier, by a step that shrinks
    at each turn of direction.
    """
    count, kinds, machines = len(pairs.rooms), pairs.kinds, pairs.machines

    def appeal(costs: Floats) -> Floats:
        costs = costs + 1e-200
        return np.minimum.reduceat(costs, pairs.starts)[kinds] / costs

    offers = np.bincount(machines, minlength=count)
    worths = np.bincount(machines, appeal(pairs.fills), count) / np.maximum(offers, 1) + 1e-100
    steps, last = np.full(count, 0.1), np.zeros(count)
    for turn in range(TUNING.haggles):
        budget.spend(50 + len(kinds) // 50)
        worths = worths * (1 + last * steps)
        shares = appeal(pairs.fills * worths[machines])
        squarings = 4 + 6 * turn // TUNING.haggles
        np.maximum(shares, 1 - 15 / 2**squarings, out=shares)  # or powers would underflow
        for _ in range(squarings):
            shares *= shares
        shares /= np.bincount(kinds, shares)[kinds]  # which adds in order, as `cumsum` does
        filled = np.bincount(machines, shares * pairs.fills, count)
        signs = np.sign(filled * worths.cumsum()[-1] - (filled * worths).cumsum()[-1])
        steps = np.minimum(steps * np.where(signs == last, 1.3, 0.5), 4 / 2**squarings)
        last = signs
        yield
    return Relaxed(pairs, worths / worths.max(), np.where(shares > 0.01 / count, shares, 0))


def _scatter(indices: Indices) -> Indices:
    """Positive numbers in no order, which part ties."""
    return indices**2 % 1009 + 1


class _Sifting:
    """The LP over the pairs that have seemed cheap so far. Other kinds stay whole at their homes.

    The first column is the stretch, and each other one moves a part of a kind away from its home.
    """

    def __init__(self, pairs: Pairs, homes: Indices, budget: Budget) -> None:
        self._pairs, self._homes, self._budget = pairs, homes, budget
        self._columns: Indices = np.empty(0, dtype=np.intp)
        self._rows = np.full(len(homes), -1)
        count = len(pairs.rooms)
        self._highs = highs = new_model()
        highs.setOptionValue("presolve", "off")
        self._add_rows(-np.bincount(pairs.machines[homes], pairs.fills[homes], count).astype(float))
        highs.addCol(1, 0, np.inf, count, np.arange(count, dtype=np.int32), np.full(count, -1.0))

    def solve(self, worths: Floats) -> Generator[None, None, Relaxed]:
        """Add the cheapest pairs and solve again, until no kind has a cheaper pair outside."""
        pairs, homes = self._pairs, self._homes
        inside, shares = np.zeros(len(pairs.kinds), dtype=bool), np.zeros(len(pairs.kinds))
        inside[homes], margin = True, np.inf
        while True:
            self._budget.spend(100 + len(inside) // 40)
            costs = pairs.fills * worths[pairs.machines]
            paid = np.minimum.reduceat(np.where(inside, costs, np.inf), pairs.starts)[pairs.kinds]
            ratios = costs / (paid + 1e-100)
            new = np.flatnonzero(~inside & (ratios < margin) & (paid > 0))
            if not len(new) and margin < 1:
                break
            batch = min(len(homes) + 2 * len(worths), TUNING.lp_batch + 2 * len(worths))
            new = new[np.lexsort((_scatter(new), ratios[new]))[:batch]]
            self._add_columns(new)
            inside[new], margin = True, 1 - 1e-9
            yield from self._run()
            solution = self._highs.getSolution()
            duals = -np.array(solution.row_dual[: len(worths)])
            if not solution.dual_valid or not duals.max() > 0:
                break
            worths = np.maximum(duals / duals.max(), 0)
            shares[self._columns] = np.clip(solution.col_value[1:], 0, 1)
        shares[homes] = np.maximum(1 - np.add.reduceat(shares, pairs.starts), 0)
        return Relaxed(pairs, worths, shares)

    def _run(self) -> Iterator[None]:
        """The simplex method, a few steps at a time so that the budget can stop it."""
        highs = self._highs
        step_work = 10 + highs.getNumRow() // 40
        highs.setOptionValue("simplex_iteration_limit", 50 + TUNING.lp_turn // step_work)
        while True:
            run(highs)
            steps = max(highs.getInfo().simplex_iteration_count, 0)
            self._budget.spend(400 + highs.getNumCol() // 2 + steps * step_work)
            yield
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return

    def _add_rows(self, limits: Floats) -> None:
        none = np.empty(0, dtype=np.int32)
        self._highs.addRows(len(limits), limits - np.inf, limits, 0, none, none, limits[:0])

    def _add_columns(self, new: Indices) -> None:
        pairs, count = self._pairs, len(new)
        kinds = pairs.kinds[new]
        fresh = np.unique(kinds[self._rows[kinds] < 0])
        self._rows[fresh] = self._highs.getNumRow() + np.arange(len(fresh))
        self._add_rows(np.ones(len(fresh)))
        homes, zeros = self._homes[kinds], np.zeros(count)
        rows = np.stack([pairs.machines[homes], pairs.machines[new], self._rows[kinds]], axis=1)
        values = np.stack([-pairs.fills[homes], pairs.fills[new], zeros + 1], axis=1)
        starts = np.arange(0, 3 * count, 3, dtype=np.int32)
        entries = starts, rows.ravel().astype(np.int32), values.ravel()
        self._highs.addCols(count, zeros, zeros, zeros + np.inf, 3 * count, *entries)
        self._columns = np.concatenate([self._columns, new])
