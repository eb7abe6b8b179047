"""What tables of jobs and of machines share: rows of data, each with a name and numbers."""

from collections.abc import Iterable, Sequence
from reprlib import repr as brief

from attrs import frozen

from fpmsp_core.files.options import Mark, Note, option
from fpmsp_core.files.quantities import UnclearMarkError, choose_mark, is_quantity
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.body import split_body, with_units_row
from fpmsp_core.files.tables.layout import LOOK_AHEAD, Layout
from fpmsp_core.files.tables.table import Cell, Faults, Row, Table, Unusable
from fpmsp_core.model.errors import FileError


@frozen
class Records:
    """A table with its layout, and the notes and faults that reading it gives."""

    table: Table
    layout: Layout
    note: Note
    faults: Faults

    @classmethod
    def of(cls, table: Table, layout: Layout, note: Note) -> "Records":
        """Check that the layout is settled, and say so if it is a guess."""
        if layout.fault:
            raise FileError(f"{table.name}, {layout.fault}")
        layout = with_units_row(table, layout)
        records = cls(table, layout, lambda text: note(f"{table.name}: {text}"), Faults(table.name))
        if layout.guessed:
            records.note(
                f"no heading is a known one, so the numbers come from "
                f"{records.titles(layout.values)}, in that order"
            )
        return records

    def titles(self, columns: Iterable[int]) -> str:
        """What to call some columns."""
        titles = {column: str(self.layout.heading(column)) for column in columns}
        return ", ".join(brief(text) if text else f"column {c + 1}" for c, text in titles.items())

    def rows(self) -> list[Row]:
        """The rows of data whose cells are in their columns."""
        rows, remarks = split_body(self.table, self.layout)
        self.note_skipped(remarks, "it holds only a remark")
        return [row for row in rows if self._fits_header(row)]

    def note_skipped(self, rows: list[Row], why: str) -> None:
        """Say that some rows were left out, if any were."""
        if rows:
            more = f" (and {len(rows) - 1:,} more like it)" if len(rows) > 1 else ""
            self.note(f"skipped {self.table.place(rows[0])}{more}: {why}")

    def _fits_header(self, row: Row) -> bool:
        """Record a fault for a row whose cells may have slipped into the wrong columns."""
        separator = self.table.separator
        width = len((self.layout.header or self.table.rows[self.layout.start]).cells)
        if separator == " " and len(row.cells) < width and self._ends_in_number():
            self.faults.add(self.table.place(row), f"a value is missing in {brief(row.cells)}")
            return False
        if separator is None or not any(row.cells[width:]):
            return True
        self.faults.add(
            self.table.place(row),
            f"it has {len(row.cells)} cells where the table has {width}: "
            f"{brief(row.cells)}; a cell that holds {separator!r} must be in double quotes",
        )
        return False

    def _ends_in_number(self) -> bool:
        """Between spaces an empty cell leaves no trace, and a later number would take its place."""
        fullest = max(
            self.table.rows[self.layout.start : self.layout.start + LOOK_AHEAD],
            key=lambda row: len(row.cells),
        )
        return is_quantity(fullest.cells[-1])

    def names(self, rows: list[Row], noun: str, prefix: str) -> list[str]:
        """The rows' names, from the likeliest column that tells them apart; or numbered."""
        columns = self.layout.names
        if not columns:
            return [f"{prefix}{number}" for number in range(1, len(rows) + 1)]
        for column in columns:
            names = [str(row.at(column)) for row in rows]
            if all(names) and len(set(names)) == len(names):
                break
        else:
            column = columns[0]
            names = [str(row.at(column)) for row in rows]
        if column != columns[0]:
            self.note(
                f"{self.titles(columns[:1])} has blanks or repeats, "
                f"so the names come from {self.titles([column])}"
            )
        self._check_names(rows, names, column, noun)
        return names

    def _check_names(self, rows: list[Row], names: list[str], column: int, noun: str) -> None:
        first: dict[str, Row] = {}
        for row, name in zip(rows, names, strict=True):
            cell = row.at(column)
            if isinstance(cell, Unusable) and cell.text.startswith("="):
                self.faults.add(self.table.place(row, column), f"{brief(name)} is {cell.kind}")
            elif not name:
                self.faults.add(self.table.place(row, column), f"the {noun} has no name")
            elif first.setdefault(name, row) is not row:
                self.faults.add(
                    self.table.place(row),
                    f"{noun} names must be unique, and {brief(name)} is also on "
                    f"{self.table.place(first[name])}",
                )

    def mark(self, groups: Sequence[Sequence[Cell]], rows: list[Row], given: Mark | None) -> Mark:
        """The decimal mark that was given, or else the one that the numbers show."""
        if given:
            return given
        try:
            mark, example = choose_mark(groups, self.table.separator)
        except UnclearMarkError as error:
            raise FileError(
                f"{self.table.name}, {self.table.place(rows[error.index])}: {error}"
            ) from None
        if example:
            self.note(
                f"took {mark!r} as the decimal mark, as for {example!r}; see {option('decimal')}"
            )
        return mark

    def warn_of_unhonoured(self, rows: list[Row], *, only: str | None = None) -> None:
        """Warn of filled-in columns that the model has no place for."""
        layout = self.layout
        for column, cell in enumerate(layout.header.cells if layout.header else ()):
            for what, words in headings.UNHONOURED.items():
                if (
                    only in (None, what)
                    and column not in (*layout.names[:1], *layout.values)
                    and words.intersection(headings.words(cell))
                    and any(row.at(column) not in ("", "-") for row in rows)
                ):
                    self.note(f"{what} are not honoured: the plan ignores {self.titles([column])}")
