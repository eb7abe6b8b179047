"""The order in which the engines get their turn."""

from contextlib import suppress
from functools import cache
from typing import Protocol

from fpmsp_core.model.instance import Instance, binding_bundles
from fpmsp_core.model.numbers import exact
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.chance.anneal import Annealing
from fpmsp_core.solvers.chance.cover import Cover, TooHardError
from fpmsp_core.solvers.chance.leader import Leader
from fpmsp_core.solvers.chance.subsets import Subsets
from fpmsp_core.solvers.chance.tuning import Tuning


class Solver(Protocol):
    """What the search asks of `solve`."""

    def improved(self, schedule: Schedule) -> Schedule:
        """A plan of the same instance whose objective is no greater."""

    def advise(self) -> None:
        """Offer the leader other plans, now that its own is nearly as good as it will get."""


def search(leader: Leader, solver: Solver, seed: int, budget: Budget, tuning: Tuning) -> bool:
    """Improve the leader's plan until no more is gained, and say whether all plans were covered."""
    instance = leader.best.schedule.instance
    subsets, annealing = Subsets(instance), cache(lambda: Annealing(leader, seed, tuning))
    if subsets.are_few(tuning):
        if leader.slowdown is not None:  # a good plan makes its bounds bite
            annealing().round(budget)
        with suppress(TooHardError):
            _cover(leader, Cover(leader, subsets, budget, tuning), solver)
            return True
    budget.spend(3 * len(instance.jobs))
    if _needs_chains(instance, tuning):
        for charge in tuning.charges:
            annealing().suggest(solver.improved, charge, budget)
            annealing().round(budget)
    else:
        annealing().round(budget)
        annealing().round(budget)
    solver.advise()
    while not annealing().converged:
        annealing().round(budget)
    return False


def _needs_chains(instance: Instance, tuning: Tuning) -> bool:
    """Whether two machines have so little to trade that `solve` should place the jobs."""
    bundles = binding_bundles(instance) or ()
    pairs = sum(len(bundle.machines) for bundle in bundles)
    is_sparse = pairs < tuning.sparse * len(bundles) * len(instance.machines)
    has_own_times = any(job.machine_times for job in instance.jobs)
    return (is_sparse or has_own_times) and pairs <= tuning.charged_pairs


def _cover(leader: Leader, cover: Cover, solver: Solver) -> None:
    if leader.deadline is None:
        cover.earliest()
        if leader.slowdown is None or leader.slowdown.p == leader.slowdown.r:
            # Crisp machines can give many plans the same quantile, with different chances.
            cover.best_chance(exact(leader.best.time, "the time"))
        return
    cover.best_chance(leader.deadline)
    solver.advise()
    if leader.open_deadline is None:
        with suppress(TooHardError):  # this only breaks a tie
            cover.earliest()
