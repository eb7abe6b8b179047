"""Tells a table's rows of data from its remarks, footers and unused rows."""

from attrs import evolve

from fpmsp_core.files.quantities import is_quantity
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.layout import Layout
from fpmsp_core.files.tables.table import Cell, Row, Table
from fpmsp_core.files.tables.totals import is_total_line


def with_units_row(table: Table, layout: Layout) -> Layout:
    """Join a row of units, just under the header, to the headings."""
    header, below = layout.header, table.rows[layout.start : layout.start + 1]
    if header is None or not below:
        return layout
    units = below[0]
    # Without a column of names, a row of dashes could as well be a job with no estimate.
    texts = [units.at(c) if layout.names else headings.words(units.at(c)) for c in layout.values]
    is_filled = all(texts)
    if not is_filled or not all(
        headings.is_unit(units.at(c)) for c in layout.names + layout.values
    ):
        return layout
    cells: list[Cell] = [
        f"{title} {units.at(column)}" if column in layout.values else title
        for column, title in enumerate(header.cells)
    ]
    return evolve(layout, header=Row(header.number, cells), start=layout.start + 1)


def split_body(table: Table, layout: Layout) -> tuple[list[Row], list[Row]]:
    """The rows of data, and those that hold only remarks. A repeat of the header is neither."""
    headers = [row.cells for row in table.rows[max(layout.start - 1, 0) : layout.start]]
    body = [row for row in table.rows[layout.start :] if row.cells not in headers]
    footer = _footer(body, layout)
    rows: list[Row] = []
    remarks = [] if layout.header else table.rows[: layout.start]
    for row in body[:footer]:
        (remarks if _is_remark(row, layout) else rows).append(row)
    return rows, remarks + body[footer:]


def _has_values(row: Row, layout: Layout) -> bool:
    return any(row.at(column) != "" for column in layout.values)


def _is_remark(row: Row, layout: Layout) -> bool:
    """A comment, a total in words, or a row with no values and at most a number for a name."""
    if str(row.cells[0]).startswith(("# ", "//", "```")):
        return not any(is_quantity(row.at(column)) for column in layout.values)
    if _has_values(row, layout):
        return False
    name = str(row.at(layout.names[0])) if layout.names else ""
    others = [str(row.at(column)) for column in layout.names[1:]]
    return is_total_line(name) or not (name or any(not text.isdigit() for text in others if text))


def _footer(body: list[Row], layout: Layout) -> int:
    """Where the footer starts: after the last values, and after an empty row."""
    last = next((k for k in reversed(range(len(body))) if _has_values(body[k], layout)), len(body))
    gaps = (k for k in range(last + 1, len(body)) if body[k].number > body[k - 1].number + 1)
    return next(gaps, len(body))
