"""Runs the strategies in turns until the gap is closed."""

from collections.abc import Iterator
from functools import cache
from random import Random
from typing import TYPE_CHECKING

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.problem import Problem
from fpmsp_core.solvers.uniform.searches import Searches

if TYPE_CHECKING:
    from fpmsp_core.solvers.uniform.lp.searches import LPSearches

_CERTIFYING_WORK = 1_000_000


def load_lp() -> type["LPSearches"]:
    """Import NumPy and HiGHS, which takes longer than most problems take to solve without them."""
    from fpmsp_core.solvers.uniform.lp.searches import LPSearches

    return LPSearches


def close(bracket: Bracket[Problem], rng: Random, budget: Budget) -> None:
    """Work on the bracket until its gap is small enough, or the budget stops the search."""
    searches, jobs = Searches(bracket, rng, budget), len(bracket.jobs)

    @cache
    def lp() -> "LPSearches":
        return load_lp()(searches)

    def certify() -> Iterator[None]:
        yield from lp().certify()

    def certify_and_search() -> Iterator[None]:
        yield from certifying
        yield from lp().search()

    certifying = certify()
    # The strategy that has been charged least goes next. A first charge lets the cheap ones
    # settle easy problems alone. After that, the price of a unit of work sets each one's share.
    tariff = [
        (searches.walk_to_goal(), 0, 8),
        (searches.complete(lambda: bracket.goal), 2000, 20),
        (searches.complete(lambda: bracket.upper), 4000, 20),
        (searches.walk_down(), 8000, 14),
        (certify_and_search(), 16_000 + 600 * jobs, min(max(jobs // 128, 1) ** 2, 16)),
    ]
    charged = {strategy: first for strategy, first, _ in tariff}
    prices = {strategy: price for strategy, _, price in tariff}
    while not bracket.closed:
        strategy, before = min(charged, key=charged.__getitem__), budget.work
        budget.spend(10)
        if _has_ended(strategy):
            del charged[strategy]
        else:
            charged[strategy] += (budget.work - before) * prices[strategy]

    # A bound that exhaustive search found first is worth a little more work to certify.
    until = 2 * budget.work + _CERTIFYING_WORK
    while bracket.certified < bracket.lower and budget.work < until:
        if _has_ended(certifying):
            return


def _has_ended(strategy: Iterator[None]) -> bool:
    """Give a strategy one turn."""
    return next(strategy, strategy) is strategy
