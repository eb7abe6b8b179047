"""What the first rows of a table hold under one choice of header, and what each sign is worth."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from attrs import frozen

from fpmsp_core.files.quantities import Size
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables import vocabulary as known
from fpmsp_core.files.tables.table import Row, Table, at, is_comment

Sizes: TypeAlias = list[dict[int, Size]]


@frozen
class Weights:
    """The points that a reading of a table gets for each sign in its favour."""

    fit: float = 30  # times the share of rows that split into numbers under the header
    aligned: float = 12  # there is a header of several cells
    gaps: float = -4  # cells are parted by runs of spaces
    spaces: float = -26  # or by single ones, which names and headings have too
    numbers: float = 5  # each chosen column has a number
    units: float = 4  # its cells spell out units of time
    ordered: float = 4  # three columns are ordered on every row
    mostly_ordered: float = 2.5  # or on two rows in three, so that the others get an error
    in_line: float = 2  # they stand side by side; and again if the middle one is headed so
    brackets: float = 14  # a column headed as a time lies between them on every row
    lost: float = -3  # a row above the header fills the chosen columns
    cut: float = -13  # the line just above it has numbers in them, so the header may be data
    named: float = 13  # a heading plainly says where the names are
    three_points: float = 26  # headings name the least and greatest times, and a middle is found
    two_points: float = 22  # they name those two alone
    likely: float = 16  # a heading says "most likely"
    plain: float = 15  # it plainly says "time"
    loose: float = 8  # it says so among other words
    maybe: float = 4  # it has a word that may mean time
    lesser: float = -2  # it speaks of time spent, a total or a limit
    known_machines: float = 10  # two or more headings are the names of machines
    matrix: float = 5  # no machines are given, and columns of numbers have unknown headings
    margin: float = 1  # readings that are nearer than this cannot be told apart


POINTS = Weights()


class Proposal(NamedTuple):
    """Columns that may hold the values, and their points. They are `guessed` from cells alone."""

    score: float
    values: tuple[int, ...]
    guessed: bool = False
    names: tuple[int, ...] | None = None
    is_matrix: bool = False


class Evidence:
    """The first rows of a table with the size of each number, seen under a header or under none."""

    def __init__(
        self, table: Table, rows: list[Row], sizes: Sizes, header: Row, start: int
    ) -> None:
        self.table, self.all_rows, self.all_sizes = table, rows, sizes
        self.header, self.start = header, start
        body = [k for k in range(start, len(rows)) if sizes[k] or not is_comment(rows[k])]
        self.rows, self.sizes = [rows[k] for k in body], [sizes[k] for k in body]
        self.numeric = set[int]().union(*self.sizes)
        width = max(len(header), max(self.numeric, default=-1) + 1)
        self.titles = [headings.words(at(header, column)) for column in range(width)]
        self.figures = [column for column in sorted(self.numeric) if self._is_figure(column)]
        self.free = [c for c in self.figures if known.NOT_ESTIMATE.isdisjoint(self.titles[c])]

    def fit(self, width: int) -> float:
        """Of the rows with a digit, the share that have a number and no cell beyond this width."""
        fits = [
            not any(row[width:]) for row, found in zip(self.rows, self.sizes, strict=True) if found
        ]
        wordy = (row for row, found in zip(self.all_rows, self.all_sizes, strict=True) if not found)
        fits += [
            False
            for row in wordy
            if not is_comment(row) and re.search(r"\d", "".join(map(str, row)))
        ]
        return sum(fits) / max(len(fits), 1)

    def is_mostly(self, data: list[int], width: int) -> bool:
        """Whether most rows are data: prose and code have numbers here and there too."""
        return 2 * len(data) >= sum(len(row) > 1 or width == 1 for row in self.rows)

    def worth(self, columns: Sequence[int]) -> float:
        """The points for numbers in all these columns, and for units in all."""
        cells = [[row[c] for row in self.sizes if c in row] for c in columns]
        has_units = all(any(size.has_unit for size in column) for column in cells)
        return POINTS.numbers * all(cells) + POINTS.units * has_units

    def ordered(self, columns: Sequence[int], within: float | None = None) -> float:
        """The share of rows in which the columns never fall, nor grow by more than a factor."""
        rows = [row for row in self.sizes if any(column in row for column in columns)]
        whole = [[row[c] for c in columns] for row in rows if all(c in row for c in columns)]

        def ascends(row: list[Size], mark: int) -> bool:
            steps = pairwise(size[mark] for size in row)
            return all(a <= b and not (within and b > within * a > 0) for a, b in steps)

        return max(sum(ascends(row, mark) for row in whole) for mark in (0, 1)) / max(len(rows), 1)

    def count(self, column: int) -> int:
        """How many numbers a column has."""
        return sum(column in row for row in self.sizes)

    def _is_figure(self, column: int) -> bool:
        """Whether a column is mostly numbers, and does not just number the rows or state a rule."""
        title, cells = self.titles[column], [str(at(row, column)).lower() for row in self.rows]
        if 2 * self.count(column) < sum(cell not in known.NOTHING for cell in cells):
            return False
        if headings.is_for_names(title) or {"id", "key"} & set(title):
            return False
        if headings.is_rule(title, "only") or headings.is_rule(title, "group"):
            return False
        if column > 0:
            return True
        sizes = [row[0] for row in self.sizes if 0 in row]
        leads_text = 1 not in self.numeric and any(at(row, 1) != "" for row in self.rows)
        is_serial = len(sizes) > 1 and all(b[0] == a[0] + 1 for a, b in pairwise(sizes))
        # With no header, 1,5 and 2,5 are decimals; and three columns are all needed for estimates.
        can_spare = len(self.numeric) > 3 or (len(self.numeric) == 2 and bool(self.header))
        return sizes[0].has_unit or not (leads_text or (is_serial and can_spare))
