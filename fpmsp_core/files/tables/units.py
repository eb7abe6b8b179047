"""Reads columns of times, and brings them to one unit. Each distinct cell is read once."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from reprlib import repr as brief
from typing import NamedTuple, TypeAlias

from fpmsp_core.files import limits
from fpmsp_core.files.numerals import marks_fitting
from fpmsp_core.files.options import Calendar, Mark
from fpmsp_core.files.quantities import CLOCK, LADDER, Quantity, choose_mark, parts, quantity, ratio
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import Cell, filled
from fpmsp_core.files.tables.vocabulary import NOTHING, UNIT, UNITS
from fpmsp_core.model.errors import FileError, FpmspError
from fpmsp_core.model.numbers import show

Points: TypeAlias = list[list[Fraction | None]]
"""The p, the q and the r of each row, as three lists; None where the row has no time."""

_Reading: TypeAlias = list[Quantity] | FpmspError
_NEVER = NOTHING | {"x", "×", "✗", "cannot", "inf", "∞"}


class Scale(NamedTuple):
    """The unit of a file's times, how its headings say they are typed, and how long a day is."""

    unit: str | None = None
    style: str | None = None
    calendar: Calendar = Calendar()

    def read(self, text: str, decimal: Mark | None) -> Fraction:
        """A time such as `30`, `1:30` or `2h`, in this unit."""
        cell = _as_clock(text.strip(), self.style)
        value, given = quantity(
            cell, decimal or choose_mark([cell], [[cell]], ",")[0], self.calendar
        )
        return value * self.factor(given, repr(text))

    def factor(self, given: str | None, what: str) -> Fraction:
        """What brings something in the given unit, if it has one, to this unit."""
        if given is None or given == self.unit:
            return Fraction(1)
        if self.unit is None or self.unit not in LADDER:
            raise FpmspError(f"cannot convert {what}, as the jobs' times name no unit")
        try:
            return ratio(given, self.unit, self.calendar)
        except FpmspError as error:
            raise FpmspError(
                f"cannot convert {what}, as the jobs' times are in {self.unit}; {error}"
            ) from None


class _Column(NamedTuple):
    """A column's cells, what each distinct one holds, and the unit of its heading."""

    number: int
    cells: list[Cell]
    readings: dict[Cell, _Reading]
    unit: str | None


def read_times(
    records: Records,
    estimates: Sequence[Sequence[int]],
    *,
    optional: bool = False,
    excused: Set[int] = frozenset(),
    noun: str = "job",
) -> tuple[list[Points], Scale]:
    """The times of each estimate, which takes one column, or two or three; and their scale.

    A cell's own unit counts, or else its row's, or else its heading's. With two points, the
    middle is the most likely. If times are `optional`, a blank or a dash is no fault. Nor is
    anything in the `excused` rows.
    """
    numbers = [column for estimate in estimates for column in estimate]
    style = next(filter(None, (headings.clock_style(records.heading(c)) for c in numbers)), None)
    cells = _with_row_units(records, numbers)
    readings = _read_distinct(records, cells, style, most=3 if len(estimates[0]) == 1 else 2)
    is_spread = len(estimates[0]) > 1
    units = [
        headings.unit(records.heading(c), least=is_spread and c == numbers[0]) for c in numbers
    ]
    shared = next(filter(None, units), None)
    columns = {
        number: _Column(
            number, own, {cell: readings[cell] for cell in dict.fromkeys(own)}, unit or shared
        )
        for number, own, unit in zip(numbers, cells, units, strict=True)
    }
    unit, factors = _one_unit(records, list(columns.values()), excused)
    _record_faults(records, list(columns.values()), optional, excused, noun)
    has_range = any(isinstance(found, list) and len(found) == 2 for found in readings.values())
    if has_range or len(estimates[0]) == 2:
        records.note("took the middle of each range as its most likely time")
    found = [_points([columns[c] for c in estimate], factors) for estimate in estimates]
    return found, Scale(unit, style, records.options.calendar)


def _with_row_units(records: Records, numbers: list[int]) -> list[list[Cell]]:
    """The columns' cells. Bare numbers get the unit that another column gives their row."""
    cells = [records.rows.column(column) for column in numbers]
    places = [c for c, title in records.spare_headings().items() if UNIT.intersection(title)]
    for column in places or [max(numbers) + 1] * records.layout.guessed:
        given = [text.lower().rstrip(".") for text in records.texts(column)]
        named = set(given) & UNITS.keys()
        # A lone m is as likely a metre. With no heading to say so, all must be units.
        if named - {"m"} and (
            places
            or (named == set(given) and max(map(len, named)) > 1)
            or named == {"h"} == set(given)
        ):
            return [[_in_unit(*pair) for pair in zip(own, given, strict=True)] for own in cells]
    return cells


def _in_unit(cell: Cell, unit: str) -> Cell:
    if isinstance(cell, int | float):
        return f"{cell!r}{'e+0' * ('e' not in repr(cell))} {unit}" if unit in UNITS else cell
    is_bare = isinstance(cell, str) and re.fullmatch(r"[-–\d.,;/ '’()\[\]]*\d[)\]]?", cell)
    return f"{str(cell).strip('()[]')} {unit}" if is_bare and unit in UNITS else cell


def _read_distinct(
    records: Records, columns: list[list[Cell]], style: str | None, most: int
) -> dict[Cell, _Reading]:
    """The one number of each distinct cell, or the two of a range, or at `most` three."""
    split = {cell: parts(cell) for cell in dict.fromkeys(chain.from_iterable(columns))}
    triples = [cell for cell, found in split.items() if len(found) == 3]
    # 100,200,300 is a triple among triples, and a number among numbers.
    are_numbers = most < 3 or all(marks_fitting(str(cell)) for cell in triples)
    if are_numbers and most == 3 and 0 < len(triples) == len(split):
        raise FileError(
            f"{records.table.name}, {records.place(0)}: {triples[0]!r} may be one number or "
            "three; put three in brackets, or write one without separators"
        )
    split |= {cell: [cell] for cell in triples if are_numbers}
    if style:
        split = {cell: [_as_clock(part, style) for part in found] for cell, found in split.items()}
    groups = [columns] if most < 3 else [[column] for column in columns]
    rows = chain.from_iterable(zip(*group, strict=True) for group in groups)
    mark = records.mark(
        chain.from_iterable(split.values()),
        ([part for cell in row for part in split[cell]] for row in rows),
    )
    calendar = records.options.calendar

    def read(found: list[Cell]) -> _Reading:
        try:
            return [quantity(part, mark, calendar) for part in found]
        except FpmspError as error:
            return error.with_traceback(None)

    return {cell: read(found) for cell, found in split.items()}


def _as_clock(cell: Cell, style: str | None) -> Cell:
    """Rewrite a time typed as mm:ss or h.mm in the usual way."""
    if style == "mm:ss" and (match := re.fullmatch(r"(\d{1,9}):([\d.,]+)", str(cell))):
        return f"{int(match[1]) // 60}:{int(match[1]) % 60:02}:{match[2]}"
    if style == "h.mm" and (match := re.fullmatch(r"(\d+)(?:[.,](\d\d?))?", str(cell))):
        return f"{match[1]}:{(match[2] or '').ljust(2, '0')}"
    return cell


def _one_unit(
    records: Records, columns: list[_Column], excused: Set[int]
) -> tuple[str | None, dict[str | None, Fraction]]:
    """The table's unit, and the factor for each unit in it.

    Different units become that of the first heading; or else minutes, or the shortest of them if
    any is a day or longer. Those of excused rows are left out if they do not convert.
    """
    if excused:
        with suppress(FileError):
            return _converted(records, columns, _units_found(columns, frozenset()))
    return _converted(records, columns, _units_found(columns, excused))


def _units_found(columns: list[_Column], excused: Set[int]) -> dict[str | None, int]:
    """Each unit of a time above 0, with the first row that has it."""
    found: dict[str | None, int] = {}
    for column in columns:
        cells = (
            [c if k not in excused else "" for k, c in enumerate(column.cells)]
            if excused
            else column.cells
        )
        firsts: dict[str | None, Cell] = {}
        for cell in dict.fromkeys(cells) if excused else column.readings:
            reading = column.readings.get(cell)
            for value, unit in reading if isinstance(reading, list) else ():
                if (unit or column.unit) not in firsts and value:
                    firsts[unit or column.unit] = cell
        for unit, cell in firsts.items():
            found[unit] = min(found.get(unit, len(cells)), cells.index(cell))
    return found


def _converted(
    records: Records, columns: list[_Column], found: dict[str | None, int]
) -> tuple[str | None, dict[str | None, Fraction]]:
    if len(found) <= 1 and CLOCK not in found:
        return next(iter(found), columns[0].unit), dict.fromkeys(found, Fraction(1))
    order = sorted(found, key=lambda unit: (None, *LADDER[:2], CLOCK, *LADDER[2:]).index(unit))
    is_short = order[-1] not in LADDER[4:]
    target = "min" if is_short or order[0] == CLOCK else order[0]
    if columns[0].unit in (LADDER[:4] if is_short else LADDER):
        target = columns[0].unit
    try:
        if None in found or target is None:
            raise FpmspError("use one unit, or name it in the heading, as in 'Time (min)'")
        calendar = records.options.calendar
        factors = {unit: ratio(str(unit), target, calendar) for unit in found}
    except FpmspError as error:
        one, other = (
            f"{records.place(found[unit])} has a time in {unit or 'no unit'}"
            for unit in (order[0], order[-1])
        )
        raise FileError(f"{records.table.name}: {one}, and {other}; {error}") from None
    example = f" (1:30:00 is {show(90 * factors[CLOCK])})" if CLOCK in found else ""
    records.note(f"read the times in {target}{example}")
    return target, factors


def _record_faults(
    records: Records, columns: list[_Column], optional: bool, excused: Set[int], noun: str
) -> None:
    """Record the first cell of each row that cannot be read."""
    errors = {
        cell: reading
        for column in columns
        for cell, reading in column.readings.items()
        if isinstance(reading, FpmspError) and not (optional and str(cell).lower() in _NEVER)
    }
    for k, label in enumerate(records.labels() if errors else ()):
        column = next((column for column in columns if column.cells[k] in errors), None)
        if column and k not in excused:
            who = f"{noun} {brief(label)}, " if label and records.layout.names else ""
            is_alone = len(filled(records.rows.cells[k])) == 1
            hint = f"; if it is no {noun}, start the row with '# '" * is_alone
            message = f"{who}{records.titles([column.number])}: {errors[column.cells[k]]}{hint}"
            records.fault(k, message, column.number)


def _points(columns: list[_Column], factors: dict[str | None, Fraction]) -> Points:
    """Of a range in a cell, p is the start, q the middle and r the end."""
    values = [dict(_values(column, factors)) for column in columns]
    limits.check_denominators(
        chain.from_iterable(three or () for own in values for three in own.values()), "times"
    )

    def point(which: int, k: int) -> list[Fraction | None]:
        picked = {cell: three[k] if three else None for cell, three in values[which].items()}
        return list(map(picked.__getitem__, columns[which].cells))

    low, high = point(0, 0), point(-1, 2)
    if len(columns) != 2:
        return [low, point(len(columns) // 2, 1), high]
    return [low, _middles(zip(low, high, strict=True)), high]


def _middles(ends: Iterable[tuple[Fraction | None, Fraction | None]]) -> list[Fraction | None]:
    return [None if a is None or b is None else (a + b) / 2 for a, b in ends]


def _values(
    column: _Column, factors: dict[str | None, Fraction]
) -> Iterator[tuple[Cell, Sequence[Fraction]]]:
    """The three points of each distinct cell, in the table's unit; or none."""
    for cell, reading in column.readings.items():
        found: list[Fraction] = []
        for value, unit in reading if isinstance(reading, list) else ():
            factor = factors.get(unit or column.unit)
            if value and factor is None:
                found = []
                break
            found.append(value if len(factors) == 1 and factor == 1 else value * (factor or 0))
        if len(found) == 2:
            found.insert(1, (found[0] + found[1]) / 2)
        yield cell, found * 3 if len(found) == 1 else found
