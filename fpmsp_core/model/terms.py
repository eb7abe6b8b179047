"""Many times at once, as integers: exact like TFNs, and many times quicker to add up."""

from collections.abc import Sequence
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from fpmsp_core.model.numbers import as_integers
from fpmsp_core.model.tfn import TFN


class Terms(NamedTuple):
    """The times (p[k], q[k], r[k]) * unit. The lists are shared, and must not be changed."""

    p: list[int]
    q: list[int]
    r: list[int]
    unit: Fraction

    @classmethod
    def of(cls, times: Sequence[TFN]) -> "Terms":
        """These times, over their least common denominator."""
        count = len(times)
        flat, unit = as_integers([x for point in "pqr" for x in map(attrgetter(point), times)])
        return cls(flat[:count], flat[count : 2 * count], flat[2 * count :], unit)

    def pick(self, positions: Sequence[int], factor: Fraction) -> "Terms":
        """Some of the times, each multiplied by a factor."""
        p, q, r = ([points[k] for k in positions] for points in (self.p, self.q, self.r))
        return Terms(p, q, r, self.unit * factor)

    def total(self) -> TFN:
        """The sum of the times."""
        return TFN(sum(self.p) * self.unit, sum(self.q) * self.unit, sum(self.r) * self.unit)
