"""Chooses how to read a table: of every header and every choice of columns, the best scored."""

from collections.abc import Callable, Iterable, Iterator, Set
from typing import NamedTuple, TypeAlias

from fpmsp_core.files.quantities import size
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.evidence import POINTS, Evidence, Proposal, Sizes
from fpmsp_core.files.tables.table import HEAD, Cell, Row, Table, at, filled

SAMPLE = HEAD - 20  # the header must be among the first so many rows that are not empty
WIDEST = 1000  # columns that are weighed


class Layout(NamedTuple):
    """A reading of a table."""

    header: Row  # empty if there is none
    start: int  # the position of the first row after it
    names: tuple[int, ...]  # the columns that could hold the names, likeliest first
    values: tuple[int, ...]  # those of p, q and r; p and r; one time; a speed; or each machine
    score: float
    guessed: bool  # no heading said so
    is_matrix: bool
    has_data: bool  # some early row has numbers there
    is_credible: bool
    rival: tuple[int, ...] = ()  # other columns that fit about as well


Finder: TypeAlias = Callable[[Table], Layout | None]


def best_layout(
    table: Table, propose: Callable[[Evidence], Iterable[Proposal]], naming: Set[str]
) -> Layout | None:
    """The reading with the most points, or the first of equals; None if even that fits badly."""
    rows = [row[:WIDEST] for row in table.rows.cells[:HEAD]]
    known = {cell: size(cell) for cell in set[Cell]().union(*rows)}
    sizes = [{c: s for c, cell in enumerate(row) if (s := known[cell])} for row in rows]
    views = (Evidence(table, rows, sizes, *header) for header in _headers(table, rows, sizes))
    layouts = [x for seen in views for it in propose(seen) for x in _scored(seen, it, naming)]
    best = max(layouts, key=lambda layout: layout.score, default=None)
    if best is None or not best.is_credible:
        return None
    close = [x for x in layouts if x.start == best.start and best.score - x.score < POINTS.margin]
    rivals = (x for x in close if ({*x.values}, x.is_matrix) != ({*best.values}, best.is_matrix))
    return best._replace(rival=next((rival.values for rival in rivals), ()))


def _headers(table: Table, rows: list[Row], sizes: Sizes) -> Iterator[tuple[Row, int]]:
    """Each row that is neither a title nor plainly data, with the position under it; and none."""
    for k, row in enumerate(rows[:SAMPLE]):
        below = next((j for j in range(k + 1, len(rows)) if sizes[j]), k)
        (first, *more), is_wider = filled(row) or [0], len(filled(rows[below])) > 1
        is_title = is_wider and not more and not (first and first in sizes[below])
        if not is_title and (
            not sizes[k] or any(map(headings.is_for_names, map(headings.words, row)))
        ):
            is_second = table.rows.follows(k) and not sizes[k - 1]
            yield headings.joined(rows[k - 1], row) if is_second else row, k + 1
    yield (), 0


def _scored(seen: Evidence, proposal: Proposal, naming: Set[str]) -> Iterator[Layout]:
    """Add the points for the table's shape and header to those for the columns, if they agree."""
    score, values, guessed, names, is_matrix = proposal
    if names is None:
        left = [c for c in range(min(values, default=1)) if any(at(r, c) != "" for r in seen.rows)]
        names = tuple(headings.name_columns(seen.titles, values or [-1], naming) or left)
    named = any(headings.is_for_names(title) for title in seen.titles)
    data = [k for k, found in enumerate(seen.all_sizes) if k >= seen.start and {*found} & {*values}]
    full = [k for k, row in enumerate(seen.all_rows) if all(at(row, c) != "" for c in values)]
    start = seen.start or min([*full, *data])
    own, numbers = (
        seen.all_rows[start - bool(seen.header)],
        seen.all_sizes[start - bool(seen.header)],
    )
    width = len(seen.header or own)
    fit = seen.fit(width)
    is_plain = proposal.names is not None or score - seen.worth(values) >= POINTS.plain
    if seen.header:
        if any(at(seen.header, c) == "" or c in numbers for c in values) or (
            numbers and not is_plain
        ):
            return
        is_lower_half = seen.header != own and any(at(own, c) == "" for c in names[:1])
        score += -POINTS.lost if is_lower_half else POINTS.lost * any(k < start - 1 for k in full)
        above = seen.all_sizes[start - 2] if seen.table.rows.follows(start - 1) else {}
        score += POINTS.cut * (set() < {*values} <= {*above}) + POINTS.aligned * (width > 1)
    elif not numbers or (seen.table.separator == " " and guessed and width > len(values) + 1):
        return  # a header after all, or words and numbers that merely follow each other
    score += POINTS.fit * fit + POINTS.named * named
    is_sure = (named and width > 1) or (is_plain and bool(data or width > 1 or not seen.rows))
    is_credible = is_sure or not values or (fit > 1 / 3 and seen.is_mostly(data, width))
    yield Layout(
        seen.header, start, names, values, score, guessed, is_matrix, bool(data), is_credible
    )
