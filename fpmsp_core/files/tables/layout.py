"""Finds a table's header, and where its data starts."""

from collections.abc import Callable, Sequence, Set
from functools import partial
from reprlib import repr as brief
from typing import TypeAlias

from attrs import evolve, frozen

from fpmsp_core.files.options import Options
from fpmsp_core.files.quantities import is_quantity
from fpmsp_core.files.tables import columns, headings
from fpmsp_core.files.tables.table import Cell, Row, Table
from fpmsp_core.model.errors import FpmspError

SAMPLE = 100
"""The header must be among the first so many rows that are not empty."""

LOOK_AHEAD = 20
"""So many rows under a header are searched for numbers."""


@frozen
class Layout:
    """Where a table's data is.

    Attributes:
        start: The position of the first row after the header.
        names: The columns that could hold the names, likeliest first.
        values: The columns of p, q and r; or of the one time; or of the speed.
        guessed: No heading said so: the columns were taken in order.
        fault: Why the headings do not settle the matter, if they do not.
    """

    header: Row | None
    start: int
    names: tuple[int, ...]
    values: tuple[int, ...]
    guessed: bool = False
    fault: str = ""

    def heading(self, column: int) -> Cell:
        """What stands above a column."""
        return self.header.at(column) if self.header else ""

    @property
    def named(self) -> bool:
        """Whether a heading says where the names are, and says nothing else."""
        return any(headings.is_for_names(self.heading(column)) for column in self.names)

    def has_data(self, table: Table) -> bool:
        """Whether an early row has numbers where they should be."""
        rows = table.rows[self.start : self.start + LOOK_AHEAD]
        return any(all(is_quantity(row.at(column)) for column in self.values) for row in rows)


Finder: TypeAlias = Callable[[Table], Layout | None]
_Chooser: TypeAlias = Callable[[Sequence[headings.Heading], Set[int]], columns.Choice]


def job_finder(options: Options) -> Finder:
    """How to find the jobs in a table, under these options."""
    titles = [str(column).strip() for column in options.columns or ()]
    return partial(chosen_layout, chosen=titles) if titles else job_layout


def job_layout(table: Table) -> Layout | None:
    """The layout of a table of jobs, by its headings or else by its shape."""
    return _best(table, _by_headings(table, columns.time_columns, headings.JOB), (1, 3))


def machine_layout(table: Table) -> Layout | None:
    """The layout of a table of machines, by its headings or else by its shape."""
    return _best(table, _by_headings(table, columns.speed_columns, headings.MACHINE), (1,))


def chosen_layout(table: Table, chosen: Sequence[str]) -> Layout | None:
    """The layout with these columns, given by heading or by position from 1."""
    named = len(chosen) % 2 == 0
    positions = [int(text) - 1 if text.isdecimal() and len(text) < 5 else -1 for text in chosen]
    for index, row in enumerate(table.rows[:SAMPLE]):
        if min(positions) >= 0:
            if any(is_quantity(row.at(column)) for column in positions[named:]):
                return _above(table, index, positions[:named], positions[named:])
            continue
        titles = [str(cell).casefold() for cell in row.cells]
        places = [
            titles.index(text.casefold()) if text.casefold() in titles else position
            for text, position in zip(chosen, positions, strict=True)
        ]
        if min(places) >= 0:
            header = _joined(table, index)
            return Layout(header, index + 1, tuple(places[:named]), tuple(places[named:]))
    return None


def no_layout(table: Table, wanted: str, chosen: Sequence[str] = ()) -> FpmspError:
    """The error for a table in which the wanted columns were not found."""
    if not table.rows:
        return FpmspError("it is empty")
    row = max(table.rows[:10], key=lambda row: len(row.filled))
    seen = f"{table.place(row)} has " + ", ".join(brief(str(row.at(c))) for c in row.filled[:12])
    if chosen:
        return FpmspError(f"no row has the columns {list(chosen)}; {seen}")
    advice = columns.advice() if wanted == "times" else "give it the headings 'machine' and 'speed'"
    return FpmspError(f"cannot tell where the {wanted} are: {seen}; {advice}")


def _best(table: Table, layouts: list[Layout], counts: tuple[int, ...]) -> Layout | None:
    """More columns beat fewer, so that a line about "times" is not taken for the header.

    Of equals the first wins, or a job that takes "two days" would be taken for it and lost.
    """
    guess = _by_shape(table, counts)
    if guess and all(layout.start != guess.start for layout in layouts):
        # Under a header that names the names, a row that does not is data.
        rivals = [x for x in layouts if x.named or x.start < guess.start or not guess.named]
        layouts = [*rivals, guess]
    return max(
        layouts,
        key=lambda layout: (
            layout.has_data(table) or (len(layout.values) > 1 and not layout.guessed),
            not layout.guessed,
            layout.named,
            len(layout.values),
        ),
        default=None,
    )


def _by_headings(table: Table, choose: _Chooser, naming: Set[str]) -> list[Layout]:
    """The rows that read as a header, up to the first row of data under a convincing one."""
    rows = table.rows[: SAMPLE + LOOK_AHEAD]
    numbers = [{c for c in row.filled if is_quantity(row.cells[c])} for row in rows]
    layouts: list[Layout] = []
    convincing = False
    for index, row in enumerate(rows[:SAMPLE]):
        if convincing and numbers[index]:
            break
        body = rows[index + 1 : index + 1 + LOOK_AHEAD]
        if len(row.filled) == 1 and any(len(below.filled) > 1 for below in body[:1]):
            continue  # a title
        header = _joined(table, index)
        titles = [
            [] if c in numbers[index] else headings.words(t) for c, t in enumerate(header.cells)
        ]
        values, fault = choose(titles, set().union(*numbers[index + 1 : index + 1 + LOOK_AHEAD]))
        if values:
            names = columns.name_columns(titles, values, naming)
            convincing |= len(values) == 3 or bool(names and not numbers[index])
            left = [c for c in range(min(values)) if any(r.at(c) != "" for r in body)]
            fault = fault and f"{table.place(row)}: {fault}"
            if layouts and header is not row and names and all(row.at(c) == "" for c in names):
                layouts.pop()  # that was the upper half of this header
            layouts.append(
                Layout(header, index + 1, tuple(names or left), tuple(values), fault=fault)
            )
    return layouts


def _joined(table: Table, index: int) -> Row:
    """A row of headings, with the row above if the two make one header of merged cells."""
    lower, upper = table.rows[index], table.rows[max(index - 1, 0)]
    spans = [headings.words(upper.cells[column]) for column in upper.filled]
    has_names = len(spans) > 1 and any(lower.at(column) == "" for column in upper.filled)
    over_times = upper.at(0) == "" and any(set(s) <= headings.TIME | headings.FILLER for s in spans)
    is_adjacent = upper.number + 1 == lower.number
    if not (is_adjacent and (has_names or over_times)) or any(map(is_quantity, upper.cells)):
        return lower
    cells: list[Cell] = []
    span: Cell = ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        if upper.at(column) != "" or lower.at(column) == "":
            span = upper.at(column)
        cells.append(f"{span} {lower.at(column)}".strip())
        span = span if lower.at(column) != "" else ""
    return Row(lower.number, cells)


def _by_shape(table: Table, counts: tuple[int, ...]) -> Layout | None:
    """A table whose first row with numbers is a name, or none, and then just enough numbers."""
    for index, row in enumerate(table.rows[:SAMPLE]):
        filled = row.filled
        numbers = [column for column in filled if is_quantity(row.cells[column])]
        if not numbers:
            continue
        named = filled[0] not in numbers or len(filled) == 4
        values = filled[named:]
        if len(values) not in counts or not set(values) <= set(numbers):
            return None
        layout = _above(table, index, filled[:named], values)
        said = {word for column in values for word in headings.words(layout.heading(column))}
        return None if said & (headings.NOT_TIME | {"factor"}) else evolve(layout, guessed=True)
    return None


def _above(table: Table, first: int, names: list[int], values: list[int]) -> Layout:
    """The layout of known columns, given the first row with numbers in them.

    The header is the highest row with text over them all, unless a lower one names the names.
    Rows between it and the numbers are data, so that a job with no estimate is not lost.
    """
    full = [k for k in range(first) if all(table.rows[k].at(column) != "" for column in values)]
    named = [k for k in full if names and headings.is_for_names(table.rows[k].at(names[0]))]
    if not full:
        return Layout(None, first, tuple(names), tuple(values))
    index = (named or full)[0]
    return Layout(_joined(table, index), index + 1, tuple(names), tuple(values))
