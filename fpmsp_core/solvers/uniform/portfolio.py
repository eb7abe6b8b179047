"""Runs the strategies in turns until the gap is closed."""

from collections.abc import Iterator
from functools import cache
from random import Random
from typing import TYPE_CHECKING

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

    def certify() -> Iterator[None]:
        if not budget.repeatable:
            yield from lp().certify()

    def certify_and_search() -> Iterator[None]:
        yield from certifying
        if not budget.repeatable:
            yield from lp().search()

    certifying = certify()
    strategies = [
        (searches.walk_to_goal(), TUNING.walk_to_goal),
        (searches.complete(lambda: bracket.goal), TUNING.complete_at_goal),
        (searches.complete(lambda: bracket.upper), TUNING.complete_below_best),
        (searches.walk_down(), TUNING.walk_down),
        (pack_below_best(bracket, budget), TUNING.pack),
        (certify_and_search(), _lp_fare(len(bracket.jobs))),
    ]
    take_turns(strategies, budget, lambda: bracket.closed)

    # A bound that exhaustive search found first is worth a little more work to certify.
    until = 2 * budget.work + TUNING.certifying_work
    take_turns(
        [(certifying, Fare(0, 1))],
        budget,
        lambda: bracket.certified == bracket.lower or budget.work >= until,
    )
    certify_search(bracket, budget)


def _lp_fare(jobs: int) -> Fare:
    price = min(max(jobs // TUNING.lp_cheap_jobs, 1) ** 2, TUNING.lp_most_price)
    return Fare(TUNING.lp_wait + TUNING.lp_wait_per_job * jobs, price)
