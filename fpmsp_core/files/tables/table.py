"""Rows of cells, from a text file or a worksheet, that remember where they came from."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from attrs import frozen

from fpmsp_core.files import limits
from fpmsp_core.model.errors import FileError

_FAULTS_SHOWN = 10


@frozen
class Unusable:
    """A worksheet cell that cannot be a number: what it shows, and what it is."""

    text: str
    kind: str

    def __str__(self) -> str:
        return self.text


Cell: TypeAlias = str | int | float | Unusable
"""Text comes trimmed, and an empty cell is the empty text."""


class Row(NamedTuple):
    """A row that is not empty, with its line or row number."""

    number: int
    cells: list[Cell]

    @property
    def filled(self) -> list[int]:
        """The columns that are not empty."""
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    def at(self, column: int) -> Cell:
        """A cell, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


@frozen
class Table:
    """`separator` is None for a worksheet, and a space for columns aligned by spaces."""

    name: str
    rows: list[Row]
    separator: str | None

    def place(self, row: Row, column: int | None = None) -> str:
        """Where a row or a cell is, in the words of the program that a user would open it in."""
        if self.separator is not None:
            return f"line {row.number}" + ("" if column is None else f", column {column + 1}")
        if column is None:
            return f"row {row.number}"
        from openpyxl.utils import get_column_letter

        return f"cell {get_column_letter(column + 1)}{row.number}"


def kept_rows(rows: Iterable[tuple[int, list[Cell]]]) -> list[Row]:
    """Drop the empty rows, and hold the rest to the limits."""
    kept, values = [], 0
    for number, cells in rows:
        values += len(cells)
        limits.at_most(number, limits.MAX_ROWS, "rows")
        limits.at_most(values, limits.MAX_VALUES, "cells")
        if cells.count("") < len(cells):
            kept.append(Row(number, cells))
    return kept


class Faults:
    """Collects what is wrong with a file, so that the first several faults come at once."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._messages: list[str] = []

    def add(self, place: str, message: object) -> None:
        """Record a fault. One too many ends the reading."""
        if len(self._messages) == _FAULTS_SHOWN:
            self._messages.append(f"{self._name}: there are more faults, from {place} on")
            self.check()
        self._messages.append(f"{self._name}, {place}: {message}")

    def check(self) -> None:
        """Raise the faults, if there are any."""
        if self._messages:
            raise FileError("\n".join(self._messages)) from None
