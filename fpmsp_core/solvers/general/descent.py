"""Ejection chains, aimed a stride below the best schedule."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from random import Random

import numpy as np

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.assignment_lp import Relaxed, relax
from fpmsp_core.solvers.general.chains import Chains
from fpmsp_core.solvers.general.draft import Draft
from fpmsp_core.solvers.general.tuning import TUNING
from fpmsp_core.solvers.general.window import Windows
from fpmsp_core.solvers.problem import Groups, ShopProblem


def descend(bracket: Bracket[ShopProblem], rng: Random, budget: Budget) -> Iterator[None]:
    """Round the assignment LP, and search on until some job alone rules out a better schedule.

    Strides grow on success and shrink on failure.
    """
    problem, upper = bracket.problem, bracket.upper
    capacities = problem.capacities_before(upper)
    relaxed = yield from relax(problem, capacities, budget)
    if relaxed is None:
        return
    floor = upper * Fraction(min(relaxed.stretch, 1))
    prices = _floored(relaxed, problem.speeds)
    windows = Windows(problem, prices, max(*capacities, 1), rng, budget)
    fines, stride = np.full(len(prices), TUNING.first_fine), Fraction(1, 2)
    for draft in _drafts(bracket, relaxed.rounded(problem), rng, budget):
        upper = bracket.upper
        gap = upper - min(max(bracket.goal, floor), upper)
        aims = (bracket.target(time).capacities for time in (upper - stride * gap, upper))
        if not any(map(draft.aim, aims)):
            return
        if draft.overloaded(draft.rooms):
            window = windows.open(draft, min(TUNING.jitter * (gap / upper), TUNING.most_jitter))
            yield from _search(draft, Chains(window, fines, rng, budget))
        draft.offer()
        stride = stride / 2 if draft.overloaded(draft.rooms) else stride * 2
        stride = min(max(stride, TUNING.least_stride), Fraction(1, 2))
        yield


def _drafts(
    bracket: Bracket[ShopProblem], rounded: Groups, rng: Random, budget: Budget
) -> Iterator[Draft]:
    """The draft for each window. It is dropped when it is outdone, or has long been fruitless."""
    start, windows_a_pass = rounded, 1 + len(bracket.jobs) // TUNING.window_jobs
    for patience in count(TUNING.restart_patience):
        draft, idle = Draft(bracket, start, budget), 0
        draft.offer()
        while idle < patience * windows_a_pass and not draft.is_outdone:
            upper = bracket.upper
            yield draft
            idle = 0 if bracket.upper < upper else idle + 1
        afresh = not draft.is_outdone and rng.random() < TUNING.fresh_starts
        start = rounded if afresh else bracket.groups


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
