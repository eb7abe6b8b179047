"""The numbers that steer the search for bounds. None of them bears on whether a bound is true."""

from attrs import frozen


@frozen
class ProofTuning:
    """Work is in the budget's units."""

    levelling_work: int = 100_000
    """Spent on finding the busiest machines. More finds them more surely, and delays the start."""
    levelling_passes: int = 40
    """The most passes for that, so that small instances start at once."""
    least_halvings: int = 24
    """Of a bound by prices, however many machines there are. Each halves what it may lose."""
    halving_work: int = 200_000
    """Spent on further halvings, which make that bound the exact best for its prices."""


TUNING = ProofTuning()
