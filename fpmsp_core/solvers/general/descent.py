"""Ejection chains, aimed a stride below the best schedule."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

import numpy as np

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.assignment_lp import Relaxed, relax
from fpmsp_core.solvers.general.chains import Chains
from fpmsp_core.solvers.general.draft import Draft
from fpmsp_core.solvers.general.tuning import TUNING
from fpmsp_core.solvers.general.window import Windows
from fpmsp_core.solvers.problem import ShopProblem


def descend(bracket: Bracket[ShopProblem], rng: Random, budget: Budget) -> Iterator[None]:
    """Round the assignment LP, and search on until some job alone rules out a better schedule.

    Strides grow on success and shrink on failure. If another strategy finds a better schedule,
    the search goes on from that one.
    """
    problem, upper = bracket.problem, bracket.upper
    capacities = problem.capacities_before(upper)
    relaxed = yield from relax(problem, capacities, budget)
    if relaxed is None:
        return
    floor = upper * Fraction(min(relaxed.stretch, 1))
    prices = _floored(relaxed, problem.speeds)
    draft = Draft(bracket, relaxed.rounded(problem), budget)
    draft.offer()
    windows = Windows(problem, prices, max(*capacities, 1), rng, budget)
    fines, stride = np.full(len(prices), TUNING.first_fine), Fraction(1, 2)
    while True:
        yield
        if draft.is_outdone:
            draft = Draft(bracket, bracket.groups, budget)
        upper = bracket.upper
        aim = upper - stride * (upper - min(max(bracket.goal, floor), upper))
        if not any(draft.aim(bracket.target(time).capacities) for time in (aim, upper)):
            return
        if draft.overloaded(draft.rooms):
            yield from _search(draft, Chains(windows.open(draft), fines, rng, budget))
        draft.offer()
        stride = stride / 2 if draft.overloaded(draft.rooms) else stride * 2
        stride = min(max(stride, TUNING.least_stride), Fraction(1, 2))


def _search(draft: Draft, chains: Chains) -> Iterator[None]:
    """Work on one window, and offer each better schedule that is passed."""
    for step in range(1, TUNING.window_steps):
        chains.step()
        if chains.fits or chains.is_stale:
            return
        draft.offer()
        if not step % 8:
            yield


def _floored(relaxed: Relaxed, speeds: list[int]) -> list[float]:
    """The prices, with none so low that neither a machine's load nor its time would count."""
    prices = relaxed.prices
    dearest = speeds[prices.index(max(prices))]
    floors = (TUNING.least_price * (min(dearest, speed) / speed) for speed in speeds)
    return [max(*pair, 1e-100) for pair in zip(prices, floors, strict=True)]
