"""A table's rows of data, without its remarks, and the names and numbers that they hold."""

from collections.abc import Iterable, Sequence, Set
from itertools import chain, compress, count, pairwise
from reprlib import repr as brief
from typing import cast

from attrs import evolve, frozen

from fpmsp_core.files.options import Mark, Options, option
from fpmsp_core.files.quantities import UnclearMarkError, choose_mark, is_quantity
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.layout import Layout
from fpmsp_core.files.tables.table import (
    HEAD,
    Cell,
    Faults,
    Row,
    Rows,
    Table,
    Unusable,
    at,
    filled,
    is_comment,
)
from fpmsp_core.files.tables.totals import is_total_line, outline
from fpmsp_core.files.tables.vocabulary import ESTIMATE, NOTHING
from fpmsp_core.model.errors import FileError


@frozen
class Records:
    """The rows of data in a table. A row is known by its position among them."""

    table: Table
    layout: Layout
    rows: Rows
    options: Options
    faults: Faults

    @classmethod
    def of(cls, table: Table, layout: Layout, options: Options, what: str, way: str) -> "Records":
        """Refuse a layout that is in doubt over `what` with the `way` out, and sift the rows."""
        layout = _with_units_row(table, layout)
        records = cls(table, layout, table.rows[layout.start :], options, Faults(table.name))
        if ours := layout.rival and layout.values:
            one, other = sorted([ours, layout.rival])
            doubt = f"columns {one[0] + 1} and {other[0] + 1} may hold the same {what}"
            if len(one + other) > 2:
                doubt = f"the {what}s may be in {records.titles(one)} or in {records.titles(other)}"
            raise FileError(f"{table.name}: {doubt}, as {table.seen(layout.start)}; {way}")
        if layout.guessed and not layout.is_matrix:
            records.note(
                f"no heading is a known one, so the numbers come from "
                f"{records.titles(layout.values)}{', in that order' * (len(layout.values) > 1)}"
            )
        return records._without_other_tables()._sifted()

    def note(self, text: str) -> None:
        """Make a remark that may call for a change."""
        self.options.note(f"{self.table.name}: {text}")

    def tell(self, text: str) -> None:
        """Give a plain account."""
        (self.options.tell or self.options.note)(f"{self.table.name}: {text}")

    def fault(self, k: int, message: object, column: int | None = None) -> None:
        """Record what is wrong with a row, or with one of its cells."""
        self.faults.add(self.place(k, column), message)

    def place(self, k: int, column: int | None = None) -> str:
        """Where a row or a cell is."""
        return self.table.place(self.rows.numbers[k], column)

    def heading(self, column: int) -> Cell:
        """What stands above a column."""
        return at(self.layout.header, column)

    def titles(self, columns: Iterable[int], most: int = 12) -> str:
        """What to call some columns."""
        names = [
            brief(str(self.heading(c))) if self.heading(c) else f"column {c + 1}" for c in columns
        ]
        return ", ".join(names[:most]) + (
            f" and {len(names) - most:,} more" if names[most:] else ""
        )

    def spare_headings(self) -> dict[int, headings.Heading]:
        """The words above each column that holds no values."""
        header = enumerate(self.layout.header)
        return {c: headings.words(cell) for c, cell in header if c not in self.layout.values}

    def texts(self, column: int) -> list[str]:
        """A column as text."""
        cells = self.rows.column(column)
        return cast("list[str]", cells) if self.table.separator else list(map(str, cells))

    def labels(self) -> list[str]:
        """What each row calls itself, in any column of names; "J" if the table has none."""
        first, *others = self.layout.names or [None]
        labels = ["J"] * len(self.rows) if first is None else self.texts(first)
        for column in others:
            if column is not None and not all(labels):
                labels = [a or b for a, b in zip(labels, self.texts(column), strict=True)]
        return labels

    def outline(self) -> dict[int, int]:
        """The rows that head others by their numbers, and where those end."""
        return outline(
            map(self.texts, range(min(*self.layout.values, 3) if self.layout.values else 0))
        )

    def skipping(self, positions: Set[int], why: str) -> "Records":
        """The other rows, with a note on these if there are any."""
        self._note_skipped([self.rows.numbers[k] for k in positions], why)
        return evolve(self, rows=self.rows.without(positions)) if positions else self

    def names(self, noun: str, prefix: str, hint: str = "") -> tuple[list[str], list[int]]:
        """The rows' names and their column, the likeliest that tells them apart; or numbers."""
        columns = self.layout.names
        if not columns:
            return [f"{prefix}{number}" for number in range(1, len(self.rows) + 1)], []
        for column in columns:
            names = self.texts(column)
            if is_sound := all(names) and len(set(names)) == len(names):
                break
        else:
            column = columns[0]
            names = self.texts(column)
        if column != columns[0]:
            self.note(
                f"{self.titles(columns[:1])} has blanks or repeats, "
                f"so the names come from {self.titles([column])}"
            )
        if not is_sound or self.table.separator is None:
            self._check_names(column, noun, hint)
        return names, [column]

    def mark(self, cells: Iterable[Cell], rows: Iterable[Sequence[Cell]]) -> Mark:
        """The decimal mark that was given, or else the one that the numbers show."""
        if self.options.decimal:
            return self.options.decimal
        try:
            mark, example = choose_mark(cells, rows, self.table.separator)
        except UnclearMarkError as error:
            place = self.place(error.index % len(self.rows))
            raise FileError(f"{self.table.name}, {place}: {error}") from None
        if example:
            self.note(
                f"took {mark!r} as the decimal mark, as for {example!r}; see {option('decimal')}"
            )
        return mark

    def _check_names(self, column: int, noun: str, hint: str) -> None:
        first: dict[str, int] = {}
        for k, cell in enumerate(self.rows.column(column)):
            name = str(cell)
            if isinstance(cell, Unusable) and name.startswith("="):
                self.fault(k, f"{brief(name)} is {cell.kind}", column)
            elif not name:
                self.fault(k, f"the {noun} has no name", column)
            elif first.setdefault(name, k) != k:
                also = f"{brief(name)} is also on {self.place(first[name])}"
                self.fault(k, f"{noun} names must be unique, and {also}{hint}")
                if hint and 2 * len(set(self.texts(column))) <= len(self.rows):
                    return  # a list of all the repeats would tell no more
                hint = ""

    def _note_skipped(self, numbers: Sequence[int], why: str, *, is_usual: bool = False) -> None:
        if numbers:
            more = f" (and {len(numbers) - 1:,} more like it)" if len(numbers) > 1 else ""
            say = self.tell if is_usual else self.note
            say(f"skipped {self.table.place(min(numbers))}{more}: {why}")

    def _without_other_tables(self) -> "Records":
        """Skip tables that have other headings, unless they may go on with this one."""
        rows, layout, others = self.table.rows, self.layout, set[int]()
        if not (self.table.headers and layout.header and layout.values):
            return self
        ours = rows.cells[layout.start - 1]
        starts = compress(count(), map(self.table.headers.__contains__, rows.numbers))
        for k, end in pairwise([*starts, len(rows)]):
            header, is_later = rows.cells[k], k >= layout.start
            if header == ours or k < layout.start <= end:
                continue
            has_times = not ESTIMATE.isdisjoint(chain(*map(headings.words, header)))
            cells = (at(row, c) for row in rows.cells[k:end] for c in layout.values)
            has_times |= any(map(is_quantity, cells))
            is_alike = all(self.heading(column) in header for column in layout.values)
            if has_times and (is_later or is_alike) and not layout.is_given:
                raise FileError(
                    f"{self.table.name}, {self.table.place(rows.numbers[k])}: this is another "
                    "table, with other headings; keep one of them, or give both the same"
                )
            why = "it is in another table" + ", which may hold times too" * has_times
            self._note_skipped(rows.numbers[k:end], why, is_usual=not has_times)
            others.update(range(k - layout.start, end - layout.start))
        return evolve(self, rows=self.rows.without(others))

    def _sifted(self) -> "Records":
        """Drop remarks, a footer and repeats of the header. Those have no number."""
        layout, rows, above = self.layout, self.rows, self.table.rows[: self.layout.start]
        first = rows.column(next(iter(layout.values or layout.names), 0))
        wordy = {cell for cell in set(first) if not is_quantity(cell)}
        odd = list(compress(count(), map(wordy.__contains__, first))) if wordy else []
        repeats = {k for k in odd if rows.cells[k] in above.cells[-1:]}
        heads = self.outline() if odd else {}
        remarks = {k for k in odd if self._is_remark(k, is_head=k in heads)} | {
            *range(self._footer(), len(rows))
        }
        passed = [
            number
            for number, row in zip(above.numbers[:-1], above.cells, strict=False)
            if layout.values and all(is_quantity(at(row, column)) for column in layout.values)
        ]
        if (
            layout.header and len(self.table.headers) < 2
        ):  # a few figures there are settings, but more may be another table
            self._note_skipped(passed, "it is above the header", is_usual=len(passed) <= 3)
        skipped = [rows.numbers[k] for k in remarks - repeats]
        self._note_skipped(
            [*skipped, *(() if layout.header else above.numbers)], "it holds only a remark"
        )
        dropped = repeats | remarks
        slipped = {k for k in self._slipped() if k not in dropped}
        for k in sorted(slipped):
            self.fault(k, self._slip(rows.cells[k]))
        return evolve(self, rows=rows.without(dropped | slipped)) if dropped or slipped else self

    def _has_values(self, row: Row) -> bool:
        return any(at(row, column) != "" for column in self.layout.values or self.layout.names)

    def _is_remark(self, k: int, *, is_head: bool) -> bool:
        """A comment; or a row with no values that heads others, is a total, or has no name."""
        row, layout = self.rows.cells[k], self.layout
        if is_comment(row):
            return not any(is_quantity(at(row, column)) for column in layout.values)
        if is_head or self.rows.numbers[k] in self.table.bold:
            return all(at(row, column) in NOTHING for column in layout.values or layout.names)
        name, *others = [str(at(row, column)) for column in layout.names] or [""]
        is_named = name or any(not text.isdigit() for text in others if text)
        return not self._has_values(row) and (is_total_line(name) or not is_named)

    def _footer(self) -> int:
        """Where the footer starts: after the last values, and after an empty row."""
        cells, numbers, end = self.rows.cells, self.rows.numbers, len(self.rows)
        last = next((k for k in reversed(range(end)) if self._has_values(cells[k])), end)
        return next((k for k in range(last + 1, end) if numbers[k] > numbers[k - 1] + 1), end)

    @property
    def _width(self) -> int:
        return len(self.layout.header or self.rows.cells[0])

    def _slipped(self) -> list[int]:
        """The rows whose cells may be in the wrong columns."""
        cells = self.rows.cells
        if self.table.separator is None or not cells or set(map(len, cells)) == {self._width}:
            return []
        # Between spaces an empty cell leaves no trace, and a later number would take its place.
        is_packed = self.table.separator == " " and is_quantity(max(cells[:HEAD], key=len)[-1])
        width = self._width
        return [
            k for k, row in enumerate(cells) if any(row[width:]) or len(row) < width * is_packed
        ]

    def _slip(self, row: Row) -> str:
        if len(row) < self._width:
            return f"a value is missing in {brief(list(row))}"
        mend = "written as \\|" if self.table.separator == "|" else "in double quotes"
        subject = (
            "a bar in a cell" if "|" in mend else f"a cell that holds {self.table.separator!r}"
        )
        return (
            f"it has {filled(row)[-1] + 1} cells where the table has {self._width}: "
            f"{brief(list(row))}; {subject} must be {mend}"
        )


def _with_units_row(table: Table, layout: Layout) -> Layout:
    """Join a row of units, just under the header, to the headings."""
    below = table.rows.cells[layout.start : layout.start + 1]
    if not (layout.header and layout.values and below):
        return layout
    units = {column: str(at(below[0], column)) for column in layout.names + layout.values}
    # Without a column of names, a row of dashes could as well be a job with no estimate.
    given = [c for c in layout.values if (units[c] if layout.names else headings.words(units[c]))]
    is_whole = len(given) >= (1 if layout.is_matrix else len(layout.values))
    if not is_whole or not all(headings.is_unit(at(below[0], column)) for column in units):
        return layout
    header = tuple(
        f"{title} ({units[column].strip('()[]')})" if column in given else title
        for column, title in enumerate(layout.header)
    )
    return layout._replace(header=header, start=layout.start + 1)
