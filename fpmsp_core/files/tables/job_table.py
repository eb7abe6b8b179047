"""Jobs from a table of names and estimates."""

from collections.abc import Sequence
from fractions import Fraction
from reprlib import repr as brief

from fpmsp_core.files import limits
from fpmsp_core.files.options import Mark, Options
from fpmsp_core.files.quantities import quantity
from fpmsp_core.files.tables.doubts import note_doubts
from fpmsp_core.files.tables.layout import Layout, job_finder, no_layout
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import Cell, Row, Table
from fpmsp_core.files.tables.time_cells import clock_style, time_cells
from fpmsp_core.files.tables.totals import Points, is_total_label, total_rows
from fpmsp_core.files.tables.units import Reading, Scale, in_one_unit
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Job
from fpmsp_core.model.numbers import show
from fpmsp_core.model.tfn import TFN


def read_samples(table: Table, options: Options) -> tuple[list[tuple[str, Fraction]], Scale]:
    """The name and the duration in each row, of which names may repeat."""
    records, _, labels, points, unit = _times(table, options)
    records.faults.check()
    pairs = [(label, values[1]) for label, values in zip(labels, points, strict=True) if values]
    return pairs, Scale(unit, clock_style(records))


def _times(
    table: Table, options: Options
) -> tuple[Records, list[Row], list[str], list[Points | None], str | None]:
    if (layout := job_finder(options)(table)) is None:
        raise no_layout(table, "times", [str(column).strip() for column in options.columns or ()])
    records = Records.of(table, layout, options.note)
    rows = records.rows()
    limits.at_most(len(rows), limits.MAX_JOBS + 1000, "jobs")  # some rows may yet be totals
    cells = time_cells(records, rows)
    mark = records.mark(cells, rows, options.decimal)
    labels = [_label(row, layout) for row in rows]
    readings = [_read_row(records, *entry, mark) for entry in zip(rows, labels, cells, strict=True)]
    points, unit = in_one_unit(records, rows, readings)
    limits.check_denominators((value for row in points for value in row or ()), "times")
    return records, rows, labels, points, unit


def read_jobs(table: Table, options: Options) -> tuple[list[Job], Scale]:
    """The jobs, and how their times are written."""
    records, rows, labels, points, unit = _times(table, options)
    totals = total_rows(labels, points)
    records.note_skipped([rows[k] for k in sorted(totals)], "it is a summary of other rows")
    kept = [k for k in range(len(rows)) if k not in totals]
    rows = [rows[k] for k in kept]
    jobs = []
    for k, row, name in zip(kept, rows, records.names(rows, "job", "J"), strict=True):
        if name and (values := points[k]):
            try:
                jobs.append(_job(name, values))
            except FpmspError as error:
                records.faults.add(table.place(row), error)
    records.faults.check()
    if not jobs:
        raise FpmspError("it has a header but no jobs")
    note_doubts(records, rows, jobs)
    return jobs, Scale(unit, clock_style(records))


def _label(row: Row, layout: Layout) -> str:
    """What a row calls itself, in any column of names; "J" if the table has none."""
    texts = (str(row.at(column)) for column in layout.names)
    return next(filter(None, texts), "") if layout.names else "J"


def _job(name: str, values: Points) -> Job:
    try:
        time = TFN(*values)
    except FpmspError:
        raise FpmspError(
            f"job {brief(name)} needs optimistic <= most likely <= pessimistic, "
            f"got {', '.join(map(show, values))}"
        ) from None
    return Job(name, time)


def _read_row(
    records: Records, row: Row, label: str, cells: Sequence[Cell], mark: Mark
) -> list[Reading] | None:
    readings = []
    for k, cell in enumerate(cells):
        try:
            readings.append(quantity(cell, mark))
        except FpmspError as error:
            if not is_total_label(label):
                column = records.layout.values[k % len(records.layout.values)]
                job = f"job {brief(label)}, " if label and records.layout.names else ""
                place = records.table.place(row, column)
                hint = "; if it is no job, start the row with '# '" * (len(row.filled) == 1)
                records.faults.add(place, f"{job}{records.titles([column])}: {error}{hint}")
            return None
    return readings * (3 // len(readings))
