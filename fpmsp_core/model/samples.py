"""A triangular distribution for the next of some durations, by the method of moments.

A triangle of width w that starts at p, with its peak a share c of the way along, has the mean
p + w(1 + c)/3 and the variance w²(1 - c + c²)/18. Its skew depends on c alone. So the skew gives
c, the variance w, and the mean p. All is done in integers and decimals, which are the same on
every computer.
"""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from functools import cache

from attrs import frozen

from fpmsp_core.model.numbers import as_integers


@frozen
class _Tuning:
    """benchmarks/calibration.py measures what these do to a promise.

    Attributes:
        tail: The variance is multiplied by `tail + doubt / n`. A triangle has no long tail, as
            real durations do; more keeps more promises, and makes all of them later.
        doubt: The same for few samples, whose mean and spread are themselves unsure.
        prior: The spread and the skew of few samples are mostly noise, and a search would crowd
            the jobs that merely look steady onto one machine. So both are averaged, the spread
            geometrically, with those of so many usual durations, which lean to the right.
        usual: The standard deviation of usual durations, as a share of their mean.
        peaks: The peak has so many steps across the triangle; more are slower and barely closer.
        margin: Steps that the peak keeps from each end, where it would add little skew and be
            no likely value.
        digits: Of the greatest point, or one fewer of the width if that is finer.
    """

    tail: Decimal = Decimal("1.25")
    doubt: int = 6
    prior: int = 4
    usual: Decimal = Decimal("0.45")
    peaks: int = 10
    margin: int = 2
    digits: int = 3


_TUNING = _Tuning()
_CONTEXT = Context(prec=28, rounding=ROUND_HALF_EVEN, Emin=-999_999, Emax=999_999, traps=[])


def three_points(values: Sequence[Fraction]) -> tuple[Fraction, Fraction, Fraction]:
    """The least, likeliest and greatest next value, from one or more that are at least 0."""
    if all(value == values[0] for value in values[1:]):
        return values[0], values[0], values[0]
    counts, unit = as_integers(values)
    n, whole = len(counts), sum(counts)
    squares, cubes = (sum((n * count - whole) ** power for count in counts) for power in (2, 3))
    mean = whole * unit / n
    with localcontext(_CONTEXT):
        skew = cubes * Decimal(n).sqrt() / (squares * Decimal(squares).sqrt())
        skew = (n * skew + _TUNING.prior * _shapes()[0][2]) / (n + _TUNING.prior)
        share = (Decimal(squares) / ((n - 1) * whole**2)).sqrt()
        share *= ((_TUNING.usual / share).ln() * _TUNING.prior / (n - 1 + _TUNING.prior)).exp()
        middle = Decimal(mean.numerator) / mean.denominator
        spread = middle * share * (_TUNING.tail + Decimal(_TUNING.doubt) / n).sqrt()
        offsets = _about_the_mean(middle, spread, skew)
        greatest, width = middle + offsets[2], offsets[2] - offsets[0]
        step = Fraction(10) ** (min(greatest.adjusted(), width.adjusted() + 1) + 1 - _TUNING.digits)
    p, q, r = (max(round((mean + Fraction(offset)) / step), 0) * step for offset in offsets)
    return p, q, r


def _about_the_mean(mean: Decimal, spread: Decimal, skew: Decimal) -> list[Decimal]:
    """The three points less the mean. A triangle that would start below 0 leans further left."""
    shapes = _shapes()
    inner = range(_TUNING.margin, len(shapes) - _TUNING.margin)
    nearest = min(inner, key=lambda k: abs(shapes[k][2] - skew))
    for peak, breadth, _ in reversed(shapes[: nearest + 1]):
        width = breadth * spread
        if (below := width * (1 + peak) / 3) <= mean:
            return [-below, peak * width - below, width - below]
    # No triangle from 0 has this mean and this spread. Keep their sum, which is near what each
    # of a few jobs adds to a late finish.
    return [-mean, -mean, (mean + spread) / (1 / Decimal(3) + 1 / shapes[0][1]) - mean]


@cache
def _shapes() -> list[tuple[Decimal, Decimal, Decimal]]:
    """Each place of the peak, with the width in standard deviations, and the skew."""
    shapes = []
    for k in range(_TUNING.peaks + 1):
        c = Decimal(k) / _TUNING.peaks
        form = 1 - c + c * c
        skew = (2 / form).sqrt() * (1 - 2 * c) * (1 + c) * (2 - c) / (5 * form)
        shapes.append((c, (18 / form).sqrt(), skew))
    return shapes
