"""The order in which the engines get their turn."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from fpmsp_core.model.numbers import exact
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.chance.anneal import Annealing
from fpmsp_core.solvers.chance.cover import Cover, TooHardError
from fpmsp_core.solvers.chance.leader import Leader
from fpmsp_core.solvers.chance.subsets import Subsets
from fpmsp_core.solvers.chance.tuning import Tuning


def search(
    leader: Leader, seed: int, budget: Budget, tuning: Tuning, consult: Callable[[], object]
) -> bool:
    """Improve the leader's plan until no more is gained, and say whether all plans were covered.

    `consult` is called when the plan is nearly as good as it will get, and may offer others.
    """
    subsets = Subsets(leader.best.schedule.instance)
    budget.spend(subsets.jobs)
    few, annealing = subsets.are_few(tuning), cache(lambda: Annealing(leader, seed, tuning))
    if not few or leader.slowdown is not None:  # a good plan makes a slowdown's bounds bite
        annealing().round(budget)
        annealing().round(budget)
    if few:
        with suppress(TooHardError):
            _cover(leader, Cover(leader, subsets, budget, tuning), consult)
            return True
    consult()
    while not annealing().converged:
        annealing().round(budget)
    return False


def _cover(leader: Leader, cover: Cover, consult: Callable[[], object]) -> None:
    if leader.deadline is None:
        cover.earliest()
        if leader.slowdown is None or leader.slowdown.p == leader.slowdown.r:
            # Crisp machines can give many plans the same quantile, with different chances.
            cover.best_chance(exact(leader.best.time, "the time"))
        return
    cover.best_chance(leader.deadline)
    consult()
    if leader.open_deadline is None:
        with suppress(TooHardError):  # this only breaks a tie
            cover.earliest()
