"""Exact numbers: what counts as one, and how one is written."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import lcm
from numbers import Integral, Rational, Real
from reprlib import repr as brief
from typing import SupportsFloat, TypeAlias

from fpmsp_core.model.errors import FpmspError

Number: TypeAlias = SupportsFloat
"""An int, float, Decimal, Fraction or NumPy scalar."""

# A short Decimal such as 1e999999999 would take gigabytes as a Fraction.
_MAX_EXPONENT = 1000
_SAMPLE = 20_000  # values that `as_integers` looks at, to see whether they repeat


def exact(value: object, what: str) -> Fraction:
    """Convert a finite number to a Fraction. A float means what it prints: 0.1 is 1/10."""
    if type(value) is Fraction:
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise FpmspError(f"{what} must be a number, got {brief(value)}")
    try:
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        printed = Decimal(float.__repr__(value) if isinstance(value, float) else str(value))
    except (TypeError, ArithmeticError):  # NumPy registers its time spans as integers
        raise FpmspError(f"{what} must be a plain number, got {brief(value)}") from None
    if not printed.is_finite():
        raise FpmspError(f"{what} must be finite, got {printed}")
    if printed and abs(printed.adjusted()) > _MAX_EXPONENT:
        raise FpmspError(f"{what} must have an exponent within ±{_MAX_EXPONENT}, got {printed}")
    return Fraction(printed)


def non_negative(value: object, what: str) -> Fraction:
    """Like `exact`, for a value that must be at least 0."""
    number = exact(value, what)
    if number < 0:
        raise FpmspError(f"{what} must be at least 0, got {show(number)}")
    return number


def positive(value: object, what: str) -> Fraction:
    """Like `exact`, for a value that must be above 0."""
    number = exact(value, what)
    if number <= 0:
        raise FpmspError(f"{what} must be above 0, got {show(number)}")
    return number


def proportion(value: object, what: str) -> Fraction:
    """Like `exact`, for a value from 0 to 1."""
    number = exact(value, what)
    if not 0 <= number <= 1:
        raise FpmspError(f"{what} must be from 0 to 1, got {show(number)}")
    return number


def whole(value: object, what: str, least: int = 0) -> int:
    """Check an integer that must be at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise FpmspError(f"{what} must be a whole number, at least {least}, got {brief(value)}")
    return int(value)


def total(values: Iterable[Fraction]) -> Fraction:
    """Add fractions, several times faster than `sum` when they share denominators."""
    numerators: defaultdict[int, int] = defaultdict(int)
    for value in values:
        numerator, denominator = value.as_integer_ratio()
        numerators[denominator] += numerator
    common = lcm(*numerators)
    return Fraction(sum(top * (common // bottom) for bottom, top in numerators.items()), common)


def as_integers(values: Iterable[Fraction]) -> tuple[list[int], Fraction]:
    """The values as multiples of one unit, and that unit."""
    values = list(values)
    # A reader gives equal cells one object, so most of a large table is converted only once.
    repeats = len(values) > _SAMPLE > 2 * len(set(map(id, values[:_SAMPLE])))
    known = dict(zip(map(id, values), values, strict=True)) if repeats else {}
    ratios = [value.as_integer_ratio() for value in (known.values() if repeats else values)]
    common = lcm(*{bottom for _, bottom in ratios})
    scaled = [top * (common // bottom) for top, bottom in ratios]
    if repeats:
        scaled = list(map(dict(zip(known, scaled, strict=True)).__getitem__, map(id, values)))
    return scaled, Fraction(1, common)


def show(value: Fraction) -> str:
    """Write a number without loss: as a decimal if it is a short one, else as a fraction."""
    top, bottom = Decimal(value.numerator), Decimal(value.denominator)
    decimal = Context(prec=40).divide(top, bottom)
    return str(decimal) if decimal == value else f"{top}/{bottom}"
