"""Suggests weights for a case's jobs that leave the machines little weight to spare.

Each machine takes its heaviest load. A job that is taken more than once gets lighter, and one that
is not taken gets heavier, by the running mean of those counts (the volume algorithm). Only
operations that give the same result on every computer are used.
"""

from collections.abc import Generator, Sequence
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fpmsp_core.checker.case import Case
from fpmsp_core.checker.shop import Shop
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.pairs import Floats
from fpmsp_core.solvers.general.proof.tuning import TUNING


class Weighed(NamedTuple):
    """In the order of the case's rows.

    Attributes:
        weights: Their mean is 1.
        spare: About how much more than that the machines could carry.
        shares: For each machine and job, how often the machine took the job of late.
    """

    weights: Floats
    spare: float
    shares: Floats


def first_weights(shop: Shop, prices: Sequence[int], budget: Budget) -> Floats:
    """Each job's least cost, and a part of what its second choice would add, which parts ties."""
    budget.spend(len(shop.sizes) * (4 + len(prices)) // 3)
    weights = []
    for row in map(shop.row, range(len(shop.sizes))):
        least, *others = sorted(prices[i] * size for i, size in row.items())
        weights.append(least + (min([*others[:1], 2 * least]) - least) // TUNING.regret_parts)
    heaviest = max(weights) or 1
    return np.array([weight / heaviest for weight in weights])


def weigh(
    case: Case, weights: Floats, rounds: int, core: int, budget: Budget
) -> Generator[None, None, Weighed]:
    """Improve weights until none is spare, they settle, or the rounds are over."""
    knapsacks = _Knapsacks(case, core, budget)
    best = _normal(weights)
    shares = knapsacks.heaviest(best)
    least = _total((shares.sum(axis=0) - 1) * best)
    pace, failures = TUNING.first_pace, 0
    for turn in range(rounds):
        excess = shares.cumsum(axis=0)[-1] - 1
        excess[(best == 0) & (excess > 0)] = 0
        steepness = _total(excess * excess)
        if least < -TUNING.margin or pace < TUNING.least_pace or steepness < 1e-9:
            break
        step = pace * (least + TUNING.overshoot) / steepness
        weights = _normal(np.maximum(best - step * excess, 0))
        taken = knapsacks.heaviest(weights)
        counts = taken.sum(axis=0) - 1  # of whole numbers, and so exact
        spare = _total(counts * weights)
        shares += (taken - shares) * max(TUNING.memory, 1 / (turn + 2))
        if spare < least:
            best, least, failures = weights, spare, 0
            if _total(counts * excess) >= 0:
                pace = min(pace * TUNING.quicken, 2.0)
        elif (failures := failures + 1) == TUNING.failures:
            pace, failures = pace * TUNING.slacken, 0
        yield
    return Weighed(best, least, shares)


def _total(values: Floats) -> float:
    return float(values.cumsum()[-1])


def _normal(weights: Floats) -> Floats:
    total = _total(weights)
    return weights * (len(weights) / total) if total > 1e-100 else np.ones(len(weights))


class _Knapsacks:
    """All the machines' knapsacks at once, nearly exactly.

    Of a machine's jobs, the `core` whose weights are nearest to the price of their room are decided
    by a table. The others are taken if they are worth more than that.
    """

    def __init__(self, case: Case, core: int, budget: Budget) -> None:
        self._budget = budget
        machines, jobs = len(case.rooms), len(case.rows)
        budget.spend(100 + machines * jobs // 2)
        self._core = min(core, jobs)
        self._width = max(TUNING.table_cells // (machines * self._core), 64)
        sizes, rooms = [], []
        for i, room in enumerate(case.rooms):
            own = [row.get(i, -1) for row in case.rows.values()]
            room = min(room, sum(size for size in own if size > 0))
            grain = max(gcd(*(size for size in own if size > 0)), room >> 40, 1)
            sizes.append([size // grain for size in own])
            rooms.append(room // grain)
        self._rooms = np.array(rooms, dtype=np.int64)
        self._fits = np.array(sizes) >= 0
        self._sizes = np.maximum(np.array(sizes, dtype=np.int64), 0)
        self._rows = np.arange(machines)

    def heaviest(self, weights: Floats) -> Floats:
        """1 for each machine and job in its heaviest load, or else 0."""
        sizes, rows = self._sizes, self._rows
        self._budget.spend(150 + sizes.size // 8)
        across, worths = rows[:, None], weights * self._fits
        densities = worths / (sizes + 1e-6)
        order = np.argsort(-densities, axis=1, kind="stable")
        is_over = sizes[across, order].cumsum(axis=1) > self._rooms[:, None]
        prices = densities[rows, order[rows, is_over.argmax(axis=1)]] * is_over[:, -1]
        gains = np.where(worths > 0, worths - prices[:, None] * sizes, -np.inf)
        core = np.argsort(np.abs(gains), axis=1, kind="stable")[:, : self._core]
        taken = gains > 0
        taken[across, core] = False
        rooms = np.maximum(self._rooms - (sizes * taken).sum(axis=1), 0)
        taken[across, core] = self._by_table(sizes[across, core], worths[across, core], rooms)
        return taken.astype(np.float64)

    def _by_table(
        self, sizes: NDArray[np.int64], worths: Floats, rooms: NDArray[np.int64]
    ) -> NDArray[np.bool_]:
        """Sizes are rounded if the table would be too wide. Its left half stands for no room."""
        rows, count = self._rows, sizes.shape[1]
        most = min(self._width, TUNING.exact_width)
        units = rooms // (most if rooms.max() < most else min(most, TUNING.rounded_width)) + 1
        rooms = rooms // units
        width = int(rooms.max()) + 1
        sizes = np.minimum((sizes + units[:, None] // 2) // units[:, None], width).T.copy()
        self._budget.spend(count * (14 + len(rows) * width // 1200))
        table = np.zeros((len(rows), 2 * width), dtype=np.float32)
        table[:, :width] = -np.inf
        best, windows = table[:, width:], sliding_window_view(table, width, axis=1)
        is_better = np.empty((count, len(rows), width), dtype=bool)
        for k, worth in enumerate(worths.T.astype(np.float32)[:, :, None]):
            with_it = windows[rows, width - sizes[k]]
            with_it += worth
            np.greater(with_it, best, out=is_better[k])
            np.maximum(with_it, best, out=best)
        taken = np.empty((count, len(rows)), dtype=bool)
        for k in reversed(range(count)):
            taken[k] = is_better[k, rows, rooms]
            rooms -= sizes[k] * taken[k]
        return taken.T
