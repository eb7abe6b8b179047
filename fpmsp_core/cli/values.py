"""Turns the text of a flag into a value."""

from argparse import ArgumentTypeError
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from fpmsp_core.files.numerals import plain_number
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.numbers import non_negative, positive, whole
from fpmsp_core.model.tfn import TFN

T = TypeVar("T")


def checked(convert: Callable[[str], T]) -> Callable[[str], T]:
    """Let argparse show our message, which it would replace by one of its own."""

    def check(text: str) -> T:
        try:
            return convert(text.strip())
        except FpmspError as error:
            raise ArgumentTypeError(error) from None

    return check


def count(least: int, most: int = 10**18) -> Callable[[str], int]:
    """A whole number in a range."""

    def convert(text: str) -> int:
        value = plain_number(text)
        if value > most:
            raise FpmspError(f"it must be at most {most:,}, got {text}")
        return whole(int(value) if value.denominator == 1 else text, "it", least)

    return checked(convert)


@checked
def seconds(text: str) -> Fraction | float:
    """A time limit, which may be `inf`."""
    return float(text) if text == "inf" else non_negative(plain_number(text), "it")


@checked
def confidence(text: str) -> Fraction:
    """A chance above 0, as `0.9` or `90%`."""
    level = plain_number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    if not 0 < level <= 1:
        raise FpmspError(f"it must be above 0 and at most 1, such as 0.9 or 90%, got {text}")
    return level


@checked
def slowdown(text: str) -> TFN:
    """Three factors, or one."""
    points = [positive(plain_number(part.strip()), "each factor") for part in text.split(",")]
    if len(points) not in (1, 3):
        raise FpmspError(f"it must be three factors, such as 1,1,1.5, got {text}")
    return TFN(*points * (3 // len(points)))
