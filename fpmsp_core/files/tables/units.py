"""Brings a table's times to one unit."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fpmsp_core.files.options import Mark
from fpmsp_core.files.quantities import CLOCK, SECONDS, choose_mark, quantity
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import Row
from fpmsp_core.files.tables.time_cells import as_clock, row_units
from fpmsp_core.files.tables.totals import Points
from fpmsp_core.model.errors import FileError, FpmspError
from fpmsp_core.model.numbers import show

Reading: TypeAlias = tuple[Fraction, str | None]
"""A number, and the unit that its cell gives."""

_SECONDS: dict[str | None, Fraction] = dict([*SECONDS.items(), (CLOCK, SECONDS["min"])])


class Scale(NamedTuple):
    """The unit of a file's times, and how its headings say that they are typed, if they do."""

    unit: str | None = None
    style: str | None = None

    def read(self, text: str, decimal: Mark | None) -> Fraction:
        """A time such as `30`, `1:30` or `2h`, in this unit."""
        cell = as_clock(text.strip(), self.style)
        value, given = quantity(cell, decimal or choose_mark([[cell]], ",")[0])
        if given in (None, self.unit):
            return value
        if given not in _SECONDS or self.unit not in _SECONDS:
            known = f"are in {self.unit}" if self.unit else "name no unit"
            raise FpmspError(f"cannot convert {text!r}, as the jobs' times {known}")
        return value * _SECONDS[given] / _SECONDS[self.unit]


def in_one_unit(
    records: Records, rows: list[Row], readings: list[list[Reading] | None]
) -> tuple[list[Points | None], str | None]:
    """Each row's three times, and their unit if known.

    A cell's own unit counts, or else its row's, or else its heading's. Different units are
    converted to that of the first heading, or else to minutes.
    """
    defaults = _heading_units(records)
    readings = [
        [(value, own or unit) for value, own in row] if row and unit else row
        for row, unit in zip(readings, row_units(records, rows), strict=True)
    ]
    found: dict[str | None, Row] = {}
    for row, values in zip(rows, readings, strict=True):
        for (value, unit), default in zip(values or (), defaults, strict=False):
            if (unit or default) not in found and value:
                found[unit or default] = row
    if len(found) <= 1 and CLOCK not in found:
        points = [None if row is None else tuple(value for value, _ in row) for row in readings]
        return points, next(iter(found), defaults[0])

    if not found.keys() <= _SECONDS.keys():
        clash = sorted(found, key=_SECONDS.__contains__)[:2]
        one, other = (
            f"{records.table.place(found[u])} has a time in {u or 'no unit'}" for u in clash
        )
        raise FileError(
            f"{records.table.name}: {one}, and {other}; "
            "use one unit, or name it in the heading, as in 'Time (min)'"
        )
    target = defaults[0] if defaults[0] in SECONDS else "min"
    example = f" (1:30:00 is {show(5400 / _SECONDS[target])})" if CLOCK in found else ""
    records.note(f"read the times in {target}{example}")
    factors = {unit: seconds / _SECONDS[target] for unit, seconds in _SECONDS.items()}
    return [
        None
        if row is None
        else tuple(
            value and value * factors[unit or default]
            for (value, unit), default in zip(row, defaults, strict=True)
        )
        for row in readings
    ], target


def _heading_units(records: Records) -> list[str | None]:
    """The units of p, q and r. A heading that names none shares its neighbour's."""
    layout = records.layout
    units = [
        headings.unit(layout.heading(column), least=len(layout.values) == 3 and not k)
        for k, column in enumerate(layout.values)
    ]
    shared = next(filter(None, units), None)
    return [unit or shared for unit in units] * (3 // len(units))
