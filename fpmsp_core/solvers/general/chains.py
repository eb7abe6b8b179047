"""Tabu search by ejection chains, on a window of jobs and machines."""

from collections import deque
from random import Random

import numpy as np

from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.pairs import Floats
from fpmsp_core.solvers.general.tuning import TUNING
from fpmsp_core.solvers.general.window import Window


class Chains:
    """In a chain, a job leaves a machine and takes another's place, that one takes a third's, and
    so on until one takes the place of the first. Each machine also holds a blank of no size,
    which lets a chain begin or end with a plain move.

    A schedule costs its loads at the machines' prices, plus a fine on each overload. The prices
    keep jobs where they waste least. A machine's fine grows while no chain helps it.
    """

    def __init__(self, window: Window, fines: Floats, rng: Random, budget: Budget) -> None:
        self._window, self._rng, self._budget = window, rng, budget
        self._all_fines, self._fines = fines, fines[window.machines]
        count = len(window.machines)
        self._blanks = len(window.jobs)
        self._costs = np.vstack([window.costs, np.zeros((count, count))])
        self._homes = np.concatenate([window.homes, np.arange(count)])
        self._columns = np.arange(len(self._homes))
        self._paid = self._costs[self._columns, self._homes]
        self._away = self._costs.copy()  # infinite at home, and where a return is barred
        self._away[self._columns[:-count], window.homes] = np.inf
        self._elsewhere = self._away.min(axis=1)
        self._overs = np.array([window.over(i) for i in range(count)])
        self._bars: deque[tuple[int, int, int]] = deque()
        self._closed = np.where(np.eye(count, dtype=bool), np.inf, 0)
        self._steps = 0
        self._shuffles = [np.array(rng.sample(range(self._blanks), self._blanks)) for _ in range(7)]

    def step(self) -> None:
        """Make the best chain that starts at one machine."""
        random, overs, fines = self._rng.random, self._overs, self._fines
        self._steps += 1
        while self._bars and self._bars[0][0] <= self._steps:
            _, job, machine = self._bars.popleft()
            if self._homes[job] != machine:
                self._away[job, machine] = self._costs[job, machine]
                self._elsewhere[job] = min(self._elsewhere[job], self._costs[job, machine])
        overloaded = (overs > 0).nonzero()[0]
        if len(overloaded) and random() > TUNING.roaming:
            first = int(overloaded[int(random() * len(overloaded))])
        else:
            first = int(random() * len(overs))
        self._draw()
        change, chain = self._best_chain(first)
        stuck = change > -1e-13
        if stuck and overs[first] > 0:
            wasteful = overs.cumsum()[-1] > 0 or fines.max() > TUNING.top_fine
            fines *= 1 - (TUNING.fine_decay if wasteful else TUNING.calm_decay) * TUNING.fine_growth / len(fines)
            fines[first] *= 1 + TUNING.fine_growth
            np.clip(fines, TUNING.least_fine, 1e3, out=fines)
            self._all_fines[self._window.machines] = fines
        if chain and (not stuck or random() < (TUNING.daring if overs[first] > 0 else TUNING.calm_daring)):
            self._make(chain)

    def _draw(self):
        homes, paid, away = self._homes, self._paid, self._away
        if self._rng.random() < TUNING.couples:
            order = self._shuffles[self._steps % len(self._shuffles)]
            order = order[homes[order].argsort(kind="stable")]
            places = (homes[order[1:]] == homes[order[:-1]]).nonzero()[0]
            self._couples = a, b = order[places], order[places + 1]
            both = away.take(a, 0) + away.take(b, 0)
            self._view = np.concatenate([homes, homes[a]]), np.concatenate([paid, paid[a] + paid[b]]), np.concatenate([away, both]), np.concatenate([self._elsewhere, both.min(axis=1)])
            self._budget.spend(40)
        else:
            self._view = homes, paid, away, self._elsewhere

    def _best_chain(self, first: int) -> tuple[float, list[int]]:
        """The change in cost and the jobs of the best chain found, by beam search.

        In each array a row is a chain so far, and a column is the job that it would eject next.
        """
        homes, paid, away, elsewhere = self._view
        overs = self._overs; blanks = slice(self._blanks, len(self._homes))
        slopes = 1 + self._fines
        now = np.maximum(overs, overs * slopes)
        without, slope_at, now_at = overs[homes] - paid, slopes[homes], now[homes]
        held = (homes == first).nonzero()[0]
        if len(held) > TUNING.starts:
            held = held[self._rng.sample(range(len(held)), TUNING.starts)]
        holes = without[held, None]
        closing = holes + away[:, first]
        closing = np.maximum(closing, closing * slopes[first]) - now_at
        closing[held == self._blanks + first, blanks] = np.inf
        onward = holes + elsewhere
        onward = np.maximum(onward, onward * (1 + TUNING.caution * self._fines[first])) - now_at
        onward[:, blanks] = np.inf
        levels, parents = [held], []
        origins, spent = np.arange(len(held)), np.full(len(held), -now[first])
        visited = self._closed[np.full(len(held), first)]
        best, end = np.inf, (0, 0, 0)
        for depth in range(TUNING.depth):
            costs = (away.take(levels[-1], 0) + visited).take(homes, 1)
            costs += without
            np.maximum(costs, costs * slope_at, out=costs)
            costs += spent[:, None]
            totals = costs + closing.take(origins, 0)
            row, job = divmod(int(totals.argmin()), len(homes))
            self._budget.spend(55 + costs.size // 130)
            if totals[row, job] < best:
                best, end = totals[row, job], (depth, row, job)
            if depth + 1 == TUNING.depth or best < -TUNING.eager:
                break
            totals = costs + onward.take(origins, 0)
            jobs = totals.min(axis=0).argsort(kind="stable")[: TUNING.beam]
            rows = totals.take(jobs, 1).argmin(axis=0)
            origins, spent = origins[rows], costs[rows, jobs] - now_at[jobs]
            visited = visited.take(rows, 0) + self._closed.take(homes[jobs], 0)
            levels.append(jobs)
            parents.append(rows)
        self._budget.spend(70)
        if best == np.inf:
            return best, []
        depth, row, job = end
        chain = [job, int(levels[depth][row])]
        for level in reversed(range(depth)):
            row = parents[level][row]
            chain.append(int(levels[level][row]))
        return best, chain[::-1]

    def _make(self, chain: list[int]) -> None:
        """Move each job to the home of the next."""
        window, machines = self._window, self._view[0][chain].tolist()
        until = self._steps + 1 + int(self._rng.random() * TUNING.tenure)
        for node, old, new in zip(chain, machines, machines[1:] + machines[:1], strict=True):
          for job in [node] if node < len(self._homes) else [c[node - len(self._homes)] for c in self._couples]:
            if job < self._blanks:
                window.move(job, old, new)
                self._homes[job], self._paid[job] = new, self._costs[job, new]
                self._away[job, new] = np.inf
                self._elsewhere[job] = self._away[job].min()
                self._bars.append((until, job, old))
        for machine in machines:
            self._overs[machine] = window.over(machine)
