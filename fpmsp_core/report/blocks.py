"""The parts that a report is made of. They hold plain text; each renderer keeps it as text."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from attrs import frozen

from fpmsp_core.model.schedule import Schedule


@frozen
class Lead:
    """The conclusion, which comes first."""

    text: str


@frozen
class Heading:
    """The title of a section."""

    text: str


@frozen
class Paragraph:
    """Running text."""

    text: str


@frozen
class Meter:
    """A cell that shows a share, from 0 to 1, as a bar."""

    share: float


@frozen
class Grid:
    """A table. `align` has `<` or `>` for each column."""

    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str | Meter]]


@frozen
class Bars:
    """Who does what, and when each machine finishes. `axis` is the least length of the scale."""

    schedule: Schedule
    deadline: Fraction | None = None
    axis: Fraction = Fraction(0)
    legend: bool = True


Block: TypeAlias = Lead | Heading | Paragraph | Grid | Bars
