"""Sums of independent triangles, such as machines' finishing times."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fpmsp_core.forecasting.triangles import Floats, Indices, headroom, variance


class Sums(NamedTuple):
    """Sums of triangles. A sum with no triangle is crisp.

    Attributes:
        top: Each sum's greatest value.
        owner: The sum that each triangle is part of, ascending.
        rise: Each triangle's q - p.
        fall: Each triangle's r - q.
    """

    top: Floats
    owner: Indices
    rise: Floats
    fall: Floats

    def total(self, values: Floats) -> Floats:
        """Add up a value of each triangle, for each sum."""
        return np.bincount(self.owner, values, len(self.top)).astype(float, copy=False)

    @property
    def sizes(self) -> Indices:
        return np.bincount(self.owner, minlength=len(self.top))

    @property
    def mean(self) -> Floats:
        return self.top - self.total(headroom(self.rise, self.fall))

    @property
    def variance(self) -> Floats:
        return self.total(variance(self.rise, self.fall))

    def window(self, tail: float) -> tuple[Floats, Floats]:
        """For each sum, times that it falls short of, and exceeds, with a chance of at most `tail`.

        A triangle is sub-Gaussian with a deviation of a quarter of its width, and squares add.
        """
        width, mean = self.rise + self.fall, self.mean
        reach = np.sqrt(self.total(width * width) * -np.log(tail) / 8)
        low, high = self.top - self.total(width), self.top
        return np.maximum(mean - reach, low), np.minimum(mean + reach, high)

    def take(self, chosen: Indices) -> "Sums":
        """These sums, in this order."""
        parts, owner = parts_of(self.owner, chosen)
        return Sums(self.top[chosen], owner, self.rise[parts], self.fall[parts])

    def times(self, factors: Floats) -> "Sums":
        """Each sum, multiplied by its factor."""
        each = factors[self.owner]
        return Sums(self.top * factors, self.owner, self.rise * each, self.fall * each)

    def keep(self, kept: NDArray[np.bool_]) -> "Sums":
        """The same tops, with only these triangles."""
        return Sums(self.top, self.owner[kept], self.rise[kept], self.fall[kept])


def parts_of(owner: Indices, chosen: Indices) -> tuple[Indices, Indices]:
    """The triangles of these sums, and for each the position of its sum in `chosen`."""
    first = np.searchsorted(owner, chosen)
    sizes = np.searchsorted(owner, chosen, "right") - first
    place = np.repeat(np.arange(len(chosen)), sizes)
    return np.arange(len(place)) + (first - np.cumsum(sizes) + sizes)[place], place
