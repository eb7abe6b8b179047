"""Finds a table's header, and which columns hold the names and the numbers."""

from collections.abc import Callable, Sequence
from reprlib import repr as brief
from typing import TypeAlias

from attrs import frozen

from fpmsp_core.files import headings
from fpmsp_core.files.quantities import is_quantity
from fpmsp_core.files.table import Row, Table
from fpmsp_core.model.errors import FpmspError

SAMPLE = 100
"""The header must be among the first so many rows that are not empty."""

_ADVICE = "name the columns with --columns NAME,P,Q,R or --columns NAME,TIME"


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

    def merit(self, table: Table) -> tuple[bool, bool, int, int]:
        """How convincing this reading of the table is."""
        rows = table.rows[self.start : self.start + 20]
        good = sum(all(is_quantity(row.at(column)) for column in self.values) for row in rows)
        named = bool(self.names) and bool(self.header) and not self.guessed
        return good > 0, not self.guessed, len(self.values) + named, good


Finder: TypeAlias = Callable[[Table], Layout | None]
_Reading: TypeAlias = tuple[list[int], str]  # value columns, and a fault


def job_layout(table: Table) -> Layout | None:
    """The layout of a table of jobs, by its headings or else by its shape."""
    layout = _best(table, _by_headings(table, _time_columns, headings.JOB), (1, 3))
    if layout and layout.guessed and layout.header:
        speeds, _ = _speed_columns([headings.words(cell) for cell in layout.header.cells])
        return None if speeds else layout
    return layout


def machine_layout(table: Table) -> Layout | None:
    """The layout of a table of machines, by its headings or else by its shape."""
    return _best(table, _by_headings(table, _speed_columns, headings.MACHINE), (1,))


def chosen_layout(table: Table, columns: Sequence[str]) -> Layout | None:
    """The layout with these columns, given by heading or by position from 1."""
    has_name = len(columns) % 2 == 0
    for index, row in enumerate(table.rows[:SAMPLE]):
        titles = [str(cell).casefold() for cell in row.cells]
        places = [
            titles.index(column.casefold()) if column.casefold() in titles else _position(column)
            for column in columns
        ]
        if all(_position(column) >= 0 for column in columns):
            places = [_position(column) for column in columns]
            if not any(is_quantity(row.at(place)) for place in places[has_name:]):
                continue
            header, start = table.rows[index - 1] if index else None, index
        elif min(places) >= 0:
            header, start = row, index + 1
        else:
            continue
        return Layout(header, start, tuple(places[:has_name]), tuple(places[has_name:]))
    return None


def no_layout(table: Table, wanted: str, columns: Sequence[str] | None = None) -> FpmspError:
    """The error for a table in which the wanted columns were not found."""
    if not table.rows:
        return FpmspError("it is empty")
    row = max(table.rows[:10], key=lambda row: len(row.cells) - row.cells.count(""))
    seen = ", ".join(brief(str(cell)) for cell in row.cells[:12] if cell != "")
    if columns:
        return FpmspError(f"no row has the columns {list(columns)}; {table.place(row)} has {seen}")
    advice = _ADVICE if wanted == "times" else "give it the headings 'machine' and 'speed'"
    return FpmspError(
        f"cannot tell where the {wanted} are: {table.place(row)} has {seen}; {advice}"
    )


def _position(column: str) -> int:
    return int(column) - 1 if column.isdecimal() and len(column) < 5 else -1


def _best(table: Table, layouts: list[Layout], counts: tuple[int, ...]) -> Layout | None:
    if guess := _by_shape(table, counts):
        # A heading in the last row above the data outranks the shape, even if its cells are bad.
        headed = any(layout.header is guess.header for layout in layouts)
        layouts = layouts if headed else [*layouts, guess]
    return max(layouts, key=lambda layout: _rank(layout, table), default=None)


def _rank(layout: Layout, table: Table) -> tuple[bool, int, bool, int]:
    """More columns beat fewer, so that a title such as "Times" is not taken for the header."""
    has_data, headed, _, _ = layout.merit(table)
    return has_data or len(layout.values) == 3, len(layout.values), headed, layout.start


def _by_headings(
    table: Table, find: Callable[[list[list[str]]], _Reading], naming: frozenset[str]
) -> list[Layout]:
    """The rows that read as a header, up to the first row of data under one."""
    layouts: list[Layout] = []
    for index, row in enumerate(table.rows[:SAMPLE]):
        if layouts and _is_data(row, layouts[-1]):
            break
        titles = [headings.words(cell) if not is_quantity(cell) else [] for cell in row.cells]
        values, fault = find(titles)
        if values:
            others = [[] if column in values else title for column, title in enumerate(titles)]
            strong = headings.matching(others, naming, also=frozenset())
            strong.sort(key=lambda c: bool(headings.LABEL.intersection(others[c])))
            names = [*strong, *headings.matching(others, headings.LABEL, also=naming)]
            body = table.rows[index + 1 : index + 21]
            names = names or [c for c in range(min(values)) if any(r.at(c) != "" for r in body)]
            fault = fault and f"{table.place(row)}: {fault}"
            layouts.append(Layout(row, index + 1, tuple(names), tuple(values), fault=fault))
    return layouts


def _is_data(row: Row, layout: Layout) -> bool:
    filled = [cell for cell in (row.at(column) for column in layout.values) if cell != ""]
    convincing = len(layout.values) == 3 or any(
        layout.header and layout.header.at(c) != "" for c in layout.names
    )
    return convincing and any(map(is_quantity, filled))


def _time_columns(titles: list[list[str]]) -> _Reading:
    letters = [headings.letter(title) for title in titles]
    low, likely, high = (
        headings.matching(titles, meaning)
        for meaning in (headings.LOW, headings.LIKELY, headings.HIGH)
    )
    low = [c for c in low if c not in likely]  # as in "best guess"
    if high and not low:
        others = [[] if c in likely or c in high else title for c, title in enumerate(titles)]
        low = [c for c in headings.matching(others, frozenset({"min"})) if "min" in others[c]]
        low = [c for c in low if others[c][0] == "min"] or low
    times = [c for c, t in enumerate(titles) if headings.is_plain_time(t) and c not in low + high]
    points = [low, likely or times, high]
    if not all(points):
        for scheme in headings.LETTERS:
            lettered = [[c for c, found in enumerate(letters) if found == name] for name in scheme]
            if all(lettered):
                points = lettered
                break
    if all(points):
        return [found[0] for found in points], _doubled(points)
    paired = [c for c, found in enumerate(letters) if found and found in "pqrom"]
    partial = paired if len(paired) > 1 else [*low, *high]
    if len(partial) > 1 or (partial and (likely or not times)):
        return sorted({*partial, *likely}), f"one of the three estimates has no column; {_ADVICE}"
    single = likely or times
    return single[:1], _doubled([single])


def _doubled(points: list[list[int]]) -> str:
    for found in points:
        if len(found) > 1:
            return f"columns {found[0] + 1} and {found[1] + 1} may hold the same time; {_ADVICE}"
    return ""


def _speed_columns(titles: list[list[str]]) -> _Reading:
    found = headings.matching(titles, frozenset({"speed", "speeds"}), also=headings.MACHINE)
    found = found or headings.matching(titles, headings.SPEED, also=headings.MACHINE)
    return found[:1], "more than one column may hold the speed" if len(found) > 1 else ""


def _by_shape(table: Table, counts: tuple[int, ...]) -> Layout | None:
    """A table whose first row with numbers is a name, or none, and then just enough numbers."""
    for index, row in enumerate(table.rows[:SAMPLE]):
        filled = [column for column, cell in enumerate(row.cells) if cell != ""]
        numbers = [column for column in filled if is_quantity(row.cells[column])]
        if not numbers:
            continue
        named = filled[0] not in numbers or len(filled) == 4
        values = filled[named:]
        if len(values) not in counts or not set(values) <= set(numbers):
            return None
        above = table.rows[index - 1] if index else None
        header = above if above and above.at(values[-1]) != "" else None
        return Layout(header, index, tuple(filled[:named]), tuple(values), guessed=True)
    return None
