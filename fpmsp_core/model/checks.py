"""Checks of arguments that are not numbers."""

from collections.abc import Iterable, Mapping, Set
from reprlib import repr as brief
from typing import TypeVar

from fpmsp_core.model.errors import FpmspError

T = TypeVar("T")


def of_type(value: T, kind: type, what: str) -> T:
    """Check a value's class."""
    if not isinstance(value, kind):
        raise FpmspError(f"{what} must be of type {kind.__name__}, got {brief(value)}")
    return value


def one_of(value: T, choices: tuple[object, ...], what: str) -> T:
    """Check that a value is among the choices."""
    if value not in choices:
        raise FpmspError(f"{what} must be one of {choices}, got {brief(value)}")
    return value


def sequence(values: Iterable[T], what: str) -> tuple[T, ...]:
    """Copy values whose order matters, so that the caller cannot change them later."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise FpmspError(f"{what} must be a list or another ordered series, got {brief(values)}")
    return tuple(values)


def valid_name(name: str, what: str) -> str:
    """Check that a name is text that can be saved, and is not blank."""
    if type(name) is str and name.isascii() and name.strip():
        return name
    if not of_type(name, str, what).strip():
        raise FpmspError(f"{what} must not be blank, got {name!r}")
    try:
        name.encode()
    except UnicodeEncodeError:
        raise FpmspError(f"{what} must be valid Unicode, got {name!r}") from None
    return name
