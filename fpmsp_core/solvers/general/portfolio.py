"""Runs the general engine's strategies in turns until the gap is closed."""

from collections.abc import Iterator
from random import Random

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.levelling import level
from fpmsp_core.solvers.general.proof.certifying import certify_search
from fpmsp_core.solvers.general.proof.strategies import provers
from fpmsp_core.solvers.general.proof.sums import first_bound
from fpmsp_core.solvers.general.remainder import FreeJobs, free_jobs
from fpmsp_core.solvers.general.tuning import TUNING
from fpmsp_core.solvers.problem import Problem, ShopProblem
from fpmsp_core.solvers.turns import Fare, take_turns
from fpmsp_core.solvers.uniform import portfolio as uniform
from fpmsp_core.solvers.uniform.searches import Searches

__all__ = ["close", "first_bound"]


def close(bracket: Bracket[ShopProblem], rng: Random, budget: Budget) -> None:
    """Work on the bracket until its gap is small enough, or the budget stops the search."""
    if bracket.closed:
        return
    if _has_only_groups(bracket.problem):
        _close_as_uniform(bracket, rng, budget)
    else:
        strategies = planners(bracket, rng, budget) + provers(bracket, budget)
        take_turns(strategies, budget, lambda: bracket.closed)
        certify_search(bracket, budget)


def planners(
    bracket: Bracket[ShopProblem], rng: Random, budget: Budget
) -> list[tuple[Iterator[None], Fare]]:
    """The strategies that look for schedules, as far as the rules leave each something to do."""
    problem, free = bracket.problem, free_jobs(bracket.problem)

    def descend() -> Iterator[None]:
        from fpmsp_core.solvers.general.descent import descend  # loads NumPy and HiGHS

        yield from descend(bracket, rng, budget)

    def level_again() -> Iterator[None]:
        while True:
            yield from level(bracket, rng, budget)

    strategies, chains, levels = [], TUNING.chains, not all(problem.own)
    if len(free) >= TUNING.free_share * len(bracket.jobs):
        jobs = FreeJobs(bracket, free, rng, budget)
        wait = TUNING.wait_per_job * len(free)
        strategies += [
            (jobs.run(Searches.walk_to_goal), TUNING.walk_to_goal),
            (jobs.run(Searches.walk_down), _after(wait, TUNING.walk_down)),
            (jobs.run(lambda s: s.complete(lambda: s.bracket.goal)), TUNING.complete),
            (jobs.run(lambda s: s.complete(lambda: s.bracket.upper)), TUNING.complete),
        ]
        chains, levels = TUNING.chains_beside_walks, not jobs.are_all
        if jobs.are_all:
            chains = _after(wait, chains)
    if levels:
        strategies += [
            (level(bracket, rng, budget), TUNING.first_levelling),
            (level_again(), TUNING.later_levelling),
        ]
    return [*strategies, (descend(), chains)]


def _after(wait: int, fare: Fare) -> Fare:
    return fare._replace(first=fare.first + wait)


def _has_only_groups(problem: ShopProblem) -> bool:
    everywhere = all(len(bundle.machines) == len(problem.speeds) for bundle in problem.bundles)
    return everywhere and not any(problem.own) and not any(problem.heads)


def _close_as_uniform(bracket: Bracket[ShopProblem], rng: Random, budget: Budget) -> None:
    """With each group as one job, no rule is left."""
    shop = bracket.problem
    plain = Problem(shop.instance, shop.sizes, shop.order, shop.speeds, shop.unit)

    def report(inner: Bracket[Problem]) -> None:
        if inner.upper < bracket.upper:
            bracket.offer(plain.with_the_rest(inner.groups))
        bracket.raise_lower(inner.lower)

    inner = Bracket(plain, bracket.groups, bracket.certificate, bracket.gap, report)
    try:
        uniform.close(inner, rng, budget)
    finally:
        bracket.certify(inner.certificate)
