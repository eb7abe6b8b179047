"""Text as a table: CSV, TSV, Markdown, or columns aligned by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, pairwise

from fpmsp_core.files import limits
from fpmsp_core.files.quantities import is_quantity
from fpmsp_core.files.tables.layout import LOOK_AHEAD, SAMPLE, Finder
from fpmsp_core.files.tables.table import Cell, Table, kept_rows
from fpmsp_core.model.errors import FileError

_ALIGNED = "  "
_SEPARATORS = ("\t", ";", ",", "|", _ALIGNED, " ")
_RULE = re.compile(r"[-=+:| \t─-╿]*[-=─-╿]{3}[-=+:| \t─-╿]*")
_END = "\0end"  # a last line, which a cell swallows if its quotation mark is never closed
_BARS = str.maketrans("│┃║", "|||")


def text_table(name: str, text: str, find: Finder) -> Table:
    """Split by the separator under which `find` makes the most sense of the first rows."""
    breaks = max(text.count("\n"), text.count("\r"))
    limits.at_most(breaks, limits.MAX_ROWS, "rows")
    limits.at_most(max(map(text.count, "\t;,|")), limits.MAX_VALUES, "cells")
    declared = re.match(r'"?sep=(.)"?\r?\n', text, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        head = text[:1_000_000]
        separator = max(_SEPARATORS, key=lambda separator: _merit(name, head, separator, find))
    return Table(name, kept_rows(_split(name, text, separator)), separator[0])


def _merit(name: str, text: str, separator: str, find: Finder) -> tuple[int, ...]:
    rows: list[tuple[int, list[Cell]]] = []
    with suppress(FileError):
        filled = (row for row in _split(name, text, separator) if any(row[1]))
        for number, cells in islice(filled, SAMPLE + LOOK_AHEAD):
            rows.append((number, cells[:500]))
    table = Table(name, kept_rows(rows), separator[0])
    layout = find(table)
    has_data = layout is not None and layout.has_data(table)
    is_known = layout is not None and not layout.guessed
    columns = len(layout.values) + bool(layout.names) if layout else 0
    is_split = separator[0] != " " and sum(len(row.cells) > 1 for row in table.rows) > 1
    is_tabular = _is_tabular(table)
    # Names and headings have spaces in them, so spaces count only where no other separator does.
    is_sure = has_data and is_split and (is_tabular or is_known)
    return is_sure, is_known and has_data, is_tabular, has_data, is_split, is_known, columns


def _is_tabular(table: Table) -> bool:
    """Whether a row of several headings has as many cells as a row with a number under it."""
    return any(
        len(above.cells) == len(row.cells) > 1
        and not any(map(is_quantity, above.cells))
        and any(map(is_quantity, row.cells))
        for above, row in pairwise(table.rows)
    )


def _split(name: str, text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    """Each record with the line that it starts on."""
    lines: Iterator[str] = io.StringIO(text, newline="")
    if separator in ("|", _ALIGNED, " "):
        lines = ("" if _is_rule(line) else line.strip() for line in lines)
    if separator in ("|", _ALIGNED):
        pattern = re.compile(r"(?<!\\)\|" if separator == "|" else r"\s{2,}|\t")
        for number, line in enumerate(lines, start=1):
            cells = pattern.split(line.translate(_BARS))
            yield number, [_unquoted(cell.strip()).replace("\\|", "|") for cell in cells]
        return
    if separator == " ":
        lines = (line.replace("\t", " ") for line in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for record in reader:
            if reader.line_num > start and _swallowed_rows(record, separator):
                raise csv.Error("a quotation mark is opened here and not closed")
            if record != [_END]:
                yield start, [cell.strip() for cell in record]
            start = reader.line_num + 1
    except csv.Error as error:
        raise FileError(f"{name}, line {start}: {error}") from None


def _is_rule(line: str) -> bool:
    return len(line) < 2000 and bool(_RULE.fullmatch(line.strip()))


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1].replace('""', '"').strip() if quoted else text


def _swallowed_rows(record: list[str], separator: str) -> bool:
    """Whether a cell runs to the end of the file, or over what look like rows of the table."""
    wide = min(max(len(record) - 1, 1), 3)
    lines = (line.split(separator) for cell in record for line in cell.splitlines()[1:])
    return record[-1].endswith(_END) or any(
        len(cells) > wide and any(is_quantity(cell.strip(' "')) for cell in cells)
        for cells in lines
    )
