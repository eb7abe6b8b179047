"""Runs the general engine's strategies in turns until the gap is closed."""

from collections.abc import Iterator
from random import Random

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof.sums import first_bound
from fpmsp_core.solvers.problem import ShopProblem
from fpmsp_core.solvers.turns import Fare, take_turns

__all__ = ["close", "first_bound"]


def close(bracket: Bracket[ShopProblem], rng: Random, budget: Budget) -> None:
    """Work on the bracket until its gap is small enough, or the budget stops the search."""
    take_turns([(_descend(bracket, rng, budget), Fare(0, 1))], budget, lambda: bracket.closed)


def _descend(bracket: Bracket[ShopProblem], rng: Random, budget: Budget) -> Iterator[None]:
    """NumPy and HiGHS are imported only if the first schedule and bound leave a gap."""
    from fpmsp_core.solvers.general.descent import descend

    yield from descend(bracket, rng, budget)
