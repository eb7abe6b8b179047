"""Ejection chains, aimed a step below the best schedule."""

from collections.abc import Generator, Iterator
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
    """Round the assignment LP, and search on from there until some job fits no better schedule."""
    problem, upper = bracket.problem, bracket.upper
    capacities = problem.capacities_before(upper)
    relaxed = yield from relax(problem, capacities, budget)
    if relaxed is None:
        return
    floor = upper * Fraction(min(relaxed.stretch, 1))
    prices, rounded = _floored(relaxed, problem.speeds), relaxed.rounded(problem)
    bracket.offer(rounded)
    draft = Draft(problem, rounded, budget)
    windows = Windows(draft, prices, max(*capacities, 1), rng, budget)
    fines, stride = np.full(len(prices), TUNING.first_fine), Fraction(1, 2)
    while True:
        step = stride * (bracket.upper - min(max(bracket.goal, floor), bracket.upper))
        aims = (bracket.target(bracket.upper - less).capacities for less in (step, 0))
        if not any(map(draft.aim, aims)):
            return
        met = not draft.overloaded(draft.rooms)
        if not met:
            chains = Chains(windows.open(), fines, rng, budget)
            met = yield from _search(bracket, draft, chains, budget)
        if met:
            bracket.offer(draft.groups)
        stride = min(max(stride * 2 if met else stride / 2, TUNING.least_stride), Fraction(1, 2))
        yield


def _search(
    bracket: Bracket[ShopProblem], draft: Draft, chains: Chains, budget: Budget
) -> Generator[None, None, bool]:
    """Offer each better schedule that is passed, and say whether the draft met its aim."""
    upper, better = None, []
    for step in range(TUNING.window_steps):
        if upper is not bracket.upper:
            upper = bracket.upper
            better = draft.rooms_in(bracket.problem.capacities_before(upper))
        chains.step()
        budget.spend(len(better) // 8)
        if not draft.overloaded(better):
            if not draft.overloaded(draft.rooms):
                return True
            bracket.offer(draft.groups)
            budget.spend(len(bracket.jobs) // 3)
        if step % 8 == 7:
            yield
    return False


def _floored(relaxed: Relaxed, speeds: list[int]) -> list[float]:
    """The prices, with none so low that neither a machine's load nor its time would count."""
    prices = relaxed.prices
    dearest = speeds[prices.index(max(prices))]
    floors = (TUNING.least_price * (min(dearest, speed) / speed) for speed in speeds)
    return [max(pair) for pair in zip(prices, floors, strict=True)]
