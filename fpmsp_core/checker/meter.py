"""Caps on the checker's time and memory, so that no certificate can exhaust either."""

from fpmsp_core.model.errors import VerificationError

MAX_STEPS = 10_000_000
"""For a whole tree. A step takes up to about a microsecond."""

MAX_HELD = 1_000_000
"""Entries in any one table of a tree's leaf."""


class TooLargeError(VerificationError):
    """A check would pass a cap."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the certificate is too large to check: {what}")


class Meter:
    """Counts steps. Those on long numbers, up to `largest`, count several times."""

    def __init__(self, largest: int, limit: int | None = None) -> None:
        self.steps = 0
        self._limit = MAX_STEPS if limit is None else limit
        self.rate = 1 + largest.bit_length() // 256

    def spend(self, steps: int) -> None:
        """Count steps, and raise if they are too many."""
        self.steps += steps * self.rate
        if self.steps > self._limit:
            raise TooLargeError(f"it takes over {self._limit} steps")

    def hold(self, entries: int) -> None:
        """Raise if a table of this size is too large."""
        if entries * self.rate > MAX_HELD:
            raise TooLargeError(f"it needs a table of over {MAX_HELD} entries")
