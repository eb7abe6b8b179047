"""Shares a budget among strategies: generators that do a little work, and then pause."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fpmsp_core.solvers.budget import Budget

_TURN_WORK = 10  # so that a strategy that does nothing still pays


class Fare(NamedTuple):
    """What a strategy is charged. The one that has been charged least goes next.

    Attributes:
        first: Charged at the start. A higher one lets others settle easy problems alone.
        price: Charged for each unit of work. A higher one means a smaller share.
    """

    first: int
    price: int


def take_turns(
    strategies: Iterable[tuple[Iterator[None], Fare]], budget: Budget, until: Callable[[], bool]
) -> None:
    """Run the strategies until a condition holds, or all have ended."""
    fares = dict(strategies)
    charged = {strategy: fare.first for strategy, fare in fares.items()}
    while charged and not until():
        strategy, before = min(charged, key=charged.__getitem__), budget.work
        budget.spend(_TURN_WORK)
        if next(strategy, strategy) is strategy:
            del charged[strategy]
        else:
            charged[strategy] += (budget.work - before) * fares[strategy].price
