"""How to read a file, and how a message names the option that would help."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypeAlias

from attrs import frozen

from fpmsp_core.model.checks import of_type, one_of, sequence
from fpmsp_core.model.errors import FpmspError

Mark: TypeAlias = Literal[".", ","]
Note: TypeAlias = Callable[[str], object]
Spelling: TypeAlias = Callable[[str, object], str]


@frozen(kw_only=True)
class Options:
    """The arguments of `read` that say how to read a file, and where remarks go."""

    note: Note
    columns: Sequence[str | int] | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Mark | None = None

    def __attrs_post_init__(self) -> None:
        one_of(self.decimal, (None, ".", ","), "the decimal mark")
        of_type(self.sheet or "", str, "sheet")
        of_type(self.encoding or "", str, "encoding")
        if self.columns is not None and not 1 <= len(sequence(self.columns, "columns")) <= 4:
            raise FpmspError(f"columns must be NAME,P,Q,R or NAME,TIME, got {self.columns}")


def _as_keyword(name: str, example: object) -> str:
    return f"{name}={'...' if example is None else repr(example)}"


_SPELLING: ContextVar[Spelling] = ContextVar("spelling", default=_as_keyword)


def option(name: str, example: object = None) -> str:
    """An argument of `read`, with a value if one is given, as the caller would type it."""
    return _SPELLING.get()(name, example)


@contextmanager
def spelled_by(spelling: Spelling) -> Iterator[None]:
    """Within the block, and in this thread alone, messages name options in the caller's way."""
    token = _SPELLING.set(spelling)
    try:
        yield
    finally:
        _SPELLING.reset(token)
