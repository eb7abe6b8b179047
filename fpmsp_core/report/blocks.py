"""The parts that a report is made of. They hold plain text; each renderer keeps it as text."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from attrs import frozen

from fpmsp_core.forecasting import Forecast
from fpmsp_core.forecasting.finish import Outlook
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
    """Running text. A line break in it is kept."""

    text: str


@frozen
class Hint:
    """What to type next. Only a terminal shows it: a page may go to someone who types nothing."""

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


class Marker(NamedTuple):
    """A time to mark on an axis."""

    time: Fraction
    label: str


@frozen
class Curve:
    """The chance of being done, against time. A terminal leaves it out."""

    odds: Forecast
    marker: Marker | None = None
    baseline: Forecast | None = None
    unit: str | None = None


@frozen
class Bars:
    """Who does what, and when each machine finishes.

    `axis` is the least length of the scale. `outlook` saves computing the schedule's again.
    """

    schedule: Schedule
    marker: Marker | None = None
    axis: Fraction = Fraction(0)
    legend: bool = True
    outlook: Outlook | None = None


Block: TypeAlias = Lead | Heading | Paragraph | Hint | Grid | Curve | Bars
