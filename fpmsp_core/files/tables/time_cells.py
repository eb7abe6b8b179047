"""Brings each row's cells of time to one or three texts that stand on their own."""

import re
from collections.abc import Sequence

from fpmsp_core.files.numerals import marks_fitting
from fpmsp_core.files.quantities import UNITS, triple
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import Cell, Row
from fpmsp_core.model.errors import FileError


def time_cells(records: Records, rows: list[Row]) -> Sequence[Sequence[Cell]]:
    """Each row's three estimates, or its one time."""
    layout = records.layout
    cells: Sequence[Sequence[Cell]] = [[row.at(c) for c in layout.values] for row in rows]
    if len(layout.values) == 1:
        cells = _split_triples(records, rows, [cell for (cell,) in cells])
    if style := clock_style(records):
        cells = [[as_clock(cell, style) for cell in group] for group in cells]
    return cells


def clock_style(records: Records) -> str | None:
    """How the headings say that times are typed, if they do."""
    styles = (headings.clock_style(records.layout.heading(c)) for c in records.layout.values)
    return next(filter(None, styles), None)


def as_clock(cell: Cell, style: str | None) -> Cell:
    """Rewrite a time typed as mm:ss or h.mm in the usual way."""
    if style == "mm:ss" and (match := re.fullmatch(r"(\d{1,9}):([\d.,]+)", str(cell))):
        return f"{int(match[1]) // 60}:{int(match[1]) % 60:02}:{match[2]}"
    if style == "h.mm" and (match := re.fullmatch(r"(\d+)(?:[.,](\d\d?))?", str(cell))):
        return f"{match[1]}:{(match[2] or '').ljust(2, '0')}"
    return cell


def row_units(records: Records, rows: list[Row]) -> list[str | None]:
    """Each row's unit, from a column that holds units of time."""
    header = records.layout.header
    for column in header.filled if header else ():
        if headings.UNIT.intersection(headings.words(records.layout.heading(column))):
            units = [UNITS.get(str(row.at(column)).lower().rstrip(".")) for row in rows]
            # A lone m is as likely a metre.
            if any(unit and row.at(column) != "m" for row, unit in zip(rows, units, strict=True)):
                return units
    return [None] * len(rows)


def _split_triples(records: Records, rows: list[Row], cells: list[Cell]) -> list[Sequence[Cell]]:
    splits = [None if str(cell).isdigit() else triple(cell) for cell in cells]
    pairs = list(zip(splits, cells, strict=True))
    # 100,200,300 is a triple among triples, and a number among numbers.
    doubtful = sum(bool(split and marks_fitting(str(cell))) for split, cell in pairs)
    if cells and doubtful == len(cells):
        raise FileError(
            f"{records.table.name}, {records.table.place(rows[0])}: {cells[0]!r} may be one "
            "number or three; put three in brackets, or write one without separators"
        )
    has_triples = sum(map(bool, splits)) > doubtful
    return [split if split and has_triples else [cell] for split, cell in pairs]
