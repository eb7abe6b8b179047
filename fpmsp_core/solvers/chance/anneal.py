"""Rounds of annealing on the hazard, each from the best plans of those before."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, hypot, isqrt, sqrt
from statistics import NormalDist

import numpy as np

from fpmsp_core.forecasting.triangles import Floats, Indices
from fpmsp_core.model.numbers import exact
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.tfn import TFN
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.chance.aim import SHARPEST, Aim, Goal, aim_at
from fpmsp_core.solvers.chance.exchange import Plans, offers
from fpmsp_core.solvers.chance.leader import Leader
from fpmsp_core.solvers.chance.moments import Moments
from fpmsp_core.solvers.chance.starts import charged, sorted_by_spread
from fpmsp_core.solvers.chance.tuning import Tuning


class Annealing:
    """A search that can be resumed. It offers its best plans to the leader after each round."""

    def __init__(self, leader: Leader, seed: int, tuning: Tuning) -> None:
        self._leader, self._tuning, self._rng = leader, tuning, np.random.default_rng(seed)
        self._factor = Fraction(1) if leader.slowdown is None else leader.slowdown.centroid
        schedule = leader.best.schedule
        unit = exact(leader.best.odds.mean, "the mean") / self._factor or schedule.worst_case
        self._moments = Moments(schedule.instance, unit or Fraction(1))
        machines = len(schedule.instance.machines)
        self._hands = _hands(self._moments.size, machines, tuning.exchanges)
        exchanges = max(len(hand) for hand in self._hands) ** 2 * (machines // 2)
        self._copies = max(min(round(tuning.exchanges / exchanges), self._moments.size // 2), 1)
        crowded = self._moments.size >= tuning.crowded * machines
        self._least_gain = tuning.least_crowded_gain if crowded else tuning.least_gain

        plan = self._moments.plan(schedule)
        self._deviation = sqrt(self._plans([plan]).totals[1].mean())
        self._pool = [plan, sorted_by_spread(self._moments, plan, self._slack())]
        self._rounds, self._idle, self._uphill = 0, 0, 0.0

    @property
    def converged(self) -> bool:
        """Whether the last rounds have gained nothing."""
        return self._idle >= self._tuning.patience

    def suggest(self, solve: Callable[[Schedule], Schedule], charge: float, budget: Budget) -> None:
        """Add what `solve` makes of the best plan if variance costs this share of its worth."""
        moments, rate = self._moments, charge * self._slack() / (2 * self._deviation)
        start = charged(moments, moments.plan(self._leader.best.schedule), rate, budget)
        self._pool.append(np.array(solve(start).machine_indices))
        self._leader.offer(moments.schedule(self._pool[-1]))

    def round(self, budget: Budget) -> None:
        """Heat and cool the pool. What it has reached is offered even if the budget ends."""
        goal, tuning = self._goal(), self._tuning
        parents = self._ranked([*self._pool, self._moments.plan(self._leader.best.schedule)], goal)
        count = max(self._copies, 1 if self._rounds else 2)
        plans = self._plans([parents[k % len(parents)][1] for k in range(count)])
        steps = min(tuning.first_steps << self._rounds, tuning.most_steps)
        heat = tuning.heats[self._rounds % len(tuning.heats)]
        heats = heat * tuning.hottest ** (np.arange(count) / max(count - 1, 3))
        try:
            self._cool(plans, goal if self._rounds % 2 else self._plain(goal), steps, heats, budget)
        finally:
            children = self._ranked(list(plans.plans), goal)
            judged = children[
                : max(min(tuning.judged, tuning.judged_jobs // self._moments.size), 1)
            ]
            for _, plan in judged:
                self._leader.offer(self._moments.schedule(plan))
        gained = children[0][0] < parents[0][0] - self._least_gain
        self._rounds, self._idle = self._rounds + 1, 0 if gained else self._idle + 1
        both = sorted(parents + children, key=lambda scored: scored[0])
        self._pool = [plan for _, plan in both[: self._copies]]
        budget.spend(len(judged) * (5000 + 4 * self._moments.size) + 1000 * count)

    def _cool(self, plans: Plans, goal: Goal, steps: int, heats: Floats, budget: Budget) -> None:
        """The last steps only descend, and measure how steep the way back up is."""
        tuning, aim = self._tuning, aim_at(goal, plans.totals[:, -1])
        uphill = []
        for step in range(steps):
            share = step / (steps * (1 - tuning.descent))
            if step % tuning.aim_every == 0:
                blur = tuning.blur * 0.05**share if share < 1 or goal.deadline is None else 0
                plans.blur = (blur * self._deviation) ** 2 + SHARPEST**2
                aim = _aim(plans, goal, aim)
            hand = self._hands[step % len(self._hands)]
            temperatures = self._uphill * heats * (tuning.coldest / heats) ** share
            changes = plans.step(aim, hand, temperatures if share < 1 else None)
            if step >= steps - 8:
                uphill.append(np.where(changes > 1e-9, changes, np.inf).min(axis=0))
            budget.spend(300 + changes.size * (2 + len(aim.times)) // 30 + plans.size // 25)
        rises = np.concatenate(uphill)
        rises = rises[rises < 10]
        self._uphill = float(np.quantile(rises, 0.25)) if len(rises) else 0.0

    def _slack(self) -> float:
        """In deviations, if all machines were normal and equally likely to be late."""
        return NormalDist().inv_cdf(self._level() ** (1 / len(self._moments.instance.machines)))

    def _level(self) -> float:
        """The confidence that asks about the same of the plan, with no slowdown and no deadline.

        The more of the spread is the slowdown's, the more it is the plan's middle that counts.
        """
        leader = self._leader
        chance = float(leader.confidence) if leader.open_deadline is None else leader.best.chance
        given = leader.slowdown or TFN.crisp(1)
        share = self._deviation / hypot(self._deviation, (given.r - given.p) / self._factor / 5)
        return 0.5 + (min(max(chance, 0.01), 0.999) - 0.5) * share

    def _plain(self, goal: Goal) -> Goal:
        """The aim for a slowdown holds only near one plan, so every other round does without."""
        return goal if goal.slowdown is None else Goal(self._level(), None, None, self._deviation)

    def _goal(self) -> Goal:
        """A deadline is tried at first even if it seems out of reach."""
        leader, factor = self._leader, self._factor
        hopeful = self._rounds < 2 and leader.best.chance < 1
        deadline = leader.deadline if hopeful else leader.open_deadline
        time = (
            None
            if deadline is None
            else float(min(deadline / factor / self._moments.unit, Fraction(10**6)))
        )
        slowdown = None
        if (given := leader.slowdown) is not None and given.r - given.p > factor / 10**6:
            p, q, r = (float(point / factor) for point in (given.p, given.q, given.r))
            slowdown = max(p, min(q, 1e-9), 1e-300), max(q, 1e-300), r
        return Goal(float(leader.confidence), time, slowdown, self._deviation)

    def _plans(self, plans: list[Indices]) -> Plans:
        return Plans(self._moments, np.array(plans), self._rng)

    def _ranked(self, plans: list[Indices], goal: Goal) -> list[tuple[float, Indices]]:
        """The best first, and one of those that score the same."""
        totals = self._plans(plans).totals
        scores = {round(aim_at(goal, totals[:, k]).score, 7): k for k in range(len(plans))}
        return [(score, plans[k]) for score, k in sorted(scores.items())]


def _aim(plans: Plans, goal: Goal, last: Aim) -> Aim:
    return aim_at(goal, plans.totals[:, plans.hazards(last).argmin()])


def _hands(jobs: int, machines: int, exchanges: int) -> list[Floats]:
    """The kinds of offer that steps take turns with. Few pairs leave room for large hands."""
    each = ceil(jobs / machines)
    if each <= 3:
        return (
            [offers(3, 3), offers(3, 3), offers(5, 1)] if each < 3 else [offers(4, 2), offers(3, 3)]
        )
    room = max(isqrt(exchanges // (machines // 2)), 22)
    pairs = offers(min(each + 1, isqrt(2 * room)), 2)
    return [pairs, offers(min(2 * each, room), 1)] if each > 6 else [pairs, offers(4, 4)]
