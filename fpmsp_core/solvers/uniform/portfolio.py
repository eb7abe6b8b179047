"""Runs the strategies in turns until the gap is closed."""

from collections.abc import Callable, Generator, Iterator
from functools import cache
from inspect import GEN_CLOSED, getgeneratorstate
from itertools import chain
from random import Random
from typing import TYPE_CHECKING, TypeAlias

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof.certifying import certify_search
from fpmsp_core.solvers.general.proof.longest import pack_below_best
from fpmsp_core.solvers.problem import Problem
from fpmsp_core.solvers.turns import Fare, take_turns
from fpmsp_core.solvers.uniform.searches import Searches
from fpmsp_core.solvers.uniform.tuning import TUNING

if TYPE_CHECKING:
    from fpmsp_core.solvers.uniform.lp.searches import LPSearches

_Strategy: TypeAlias = Generator[None, None, None]


def load_lp() -> type["LPSearches"]:
    """Import NumPy and HiGHS, which takes longer than most problems take to solve without them."""
    from fpmsp_core.solvers.uniform.lp.searches import LPSearches

    return LPSearches


def close(bracket: Bracket[Problem], rng: Random, budget: Budget) -> None:
    """Work on the bracket until its gap is small enough, or the budget stops the search.

    A repeatable budget leaves out the LP, whose course depends on HiGHS and on the processor.
    """
    searches = Searches(bracket, rng, budget)

    @cache
    def lp() -> "LPSearches":
        return load_lp()(searches)

    def later(strategy: Callable[["LPSearches"], Iterator[None]]) -> _Strategy:
        if not budget.repeatable:
            yield from strategy(lp())

    certifying = later(lambda lp: lp.certify())
    exact_lp = chain(certifying, later(lambda lp: lp.search()))
    jobs = len(bracket.jobs)
    others = [(searches.walk_to_goal(), TUNING.walk_to_goal)] + [
        (strategy, Fare(first + TUNING.wait_per_job * jobs, price))
        for strategy, (first, price) in [
            (searches.complete(lambda: bracket.goal), TUNING.complete_at_goal),
            (searches.complete(lambda: bracket.upper), TUNING.complete_below_best),
            (searches.walk_down(), TUNING.walk_down),
            (pack_below_best(bracket, budget), TUNING.pack),
        ]
    ]
    wait = TUNING.lp_wait + TUNING.lp_wait_per_job * jobs
    price = min(max(jobs // TUNING.lp_cheap_jobs, 1) ** 2, TUNING.lp_most_price)
    if searches.has_few_jobs and jobs >= TUNING.smooth_jobs and not budget.repeatable:
        # The smoothed LP goes alone at first. Mostly it settles all; if not, it starts the other.
        opening = later(lambda lp: lp.open_smoothly())
        fare = Fare(min(wait, TUNING.smooth_wait), 1)
        take_turns([*others, (opening, fare)], budget, lambda: bracket.closed or _ended(opening))
        others.append((later(lambda lp: lp.dive_smoothly()), TUNING.smooth_dives))
        wait, price = 0, min(price, TUNING.smooth_lp_price)
    take_turns([*others, (exact_lp, Fare(wait, price))], budget, lambda: bracket.closed)

    # A bound that exhaustive search found first is worth a little more work to certify.
    until = 2 * budget.work + TUNING.certifying_work
    take_turns(
        [(certifying, Fare(0, 1))],
        budget,
        lambda: bracket.certified == bracket.lower or budget.work >= until,
    )
    certify_search(bracket, budget)


def _ended(strategy: _Strategy) -> bool:
    return getgeneratorstate(strategy) == GEN_CLOSED
