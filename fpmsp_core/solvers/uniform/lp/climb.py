"""Finds the time at which a relaxation stops refuting, by strides and then by halves.

Weights that refute one time seldom refute many after it, so the least steps would take long.
"""

from collections.abc import Callable, Generator
from fractions import Fraction
from typing import TypeAlias

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.problem import Problem
from fpmsp_core.solvers.uniform.lp.kinds import Kinds
from fpmsp_core.solvers.uniform.lp.weights import weights_bound

Refutation: TypeAlias = Generator[None, None, Fraction | None]
"""Pauses as it works. If it has certified a later bound, it returns how far to stride next."""


def climb(
    bracket: Bracket[Problem], kinds: Kinds, refute: Callable[[Fraction, Fraction], Refutation]
) -> Generator[None, None, Fraction]:
    """Gives the first time not refuted. `refute` takes a time, and the stride that led to it."""
    grain = kinds.grain(bracket.problem)
    stride, ceiling = Fraction(0), bracket.upper
    while (low := bracket.certified) < (ceiling := min(ceiling, bracket.upper)):
        step = min(stride, (ceiling - low) / 2) // grain * grain
        if (further := (yield from refute(low + step, max(step, grain)))) is None:
            ceiling = low + step
        else:
            stride = further
    return ceiling


def certify(
    bracket: Bracket[Problem], kinds: Kinds, weights: list[int], time: Fraction, budget: Budget
) -> bool:
    """If the weights rule out this time, record the best bound that they prove, and say so."""
    high = min(bracket.upper, 2 * time)
    found = weights_bound(bracket.problem, kinds, weights, time, high, budget)
    if found is not None and found.bound > bracket.certificate.bound:
        bracket.certify(found)
    return found is not None
