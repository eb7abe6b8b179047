"""Jobs from a table of names and estimates."""

import re
from collections.abc import Sequence
from reprlib import repr as brief

from fpmsp_core.files import headings, limits
from fpmsp_core.files.layout import Layout
from fpmsp_core.files.numerals import Mark, marks_fitting
from fpmsp_core.files.quantities import is_quantity, quantity, triple
from fpmsp_core.files.records import Records
from fpmsp_core.files.source import Note
from fpmsp_core.files.table import Cell, Row, Table
from fpmsp_core.files.totals import Points, adds_up, is_total_label, total_rows
from fpmsp_core.files.units import Reading, in_one_unit
from fpmsp_core.model.errors import FileError, FpmspError
from fpmsp_core.model.instance import Job, work_of
from fpmsp_core.model.numbers import show
from fpmsp_core.model.tfn import TFN


def read_jobs(
    table: Table, layout: Layout, decimal: Mark | None, note: Note
) -> tuple[list[Job], str | None]:
    """The jobs, and the unit of their times if the table names one."""
    records = Records.of(table, layout, note)
    rows = [row for row in records.rows() if records.fits_header(row)]
    limits.at_most(len(rows), limits.MAX_JOBS + 1000, "jobs")  # some rows may yet be totals
    cells = _time_cells(records, rows)
    mark = records.mark(cells, rows, decimal)
    labels = [_label(row, layout) for row in rows]
    readings = [_read_row(records, *entry, mark) for entry in zip(rows, labels, cells, strict=True)]
    points, unit = in_one_unit(records, rows, readings)

    totals = total_rows(labels, points)
    records.note_skipped([rows[k] for k in sorted(totals)], "it is a total of other rows")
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
    _warn(records, rows, jobs)
    return jobs, unit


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


def _time_cells(records: Records, rows: list[Row]) -> Sequence[Sequence[Cell]]:
    """Each row's three estimates, or its one time."""
    columns = records.layout.values
    cells = [[row.at(column) for column in columns] for row in rows]
    header = records.layout.header
    if header and any(
        headings.is_minutes_and_seconds(headings.words(header.at(c))) for c in columns
    ):
        cells = [[_with_hours(cell) for cell in group] for group in cells]
    if len(columns) == 3:
        return cells
    splits = [None if str(cell).isdigit() else triple(cell) for (cell,) in cells]
    # 100,200,300 is a triple among triples, and a number among numbers.
    doubtful = [
        bool(split and marks_fitting(str(c))) for split, (c,) in zip(splits, cells, strict=True)
    ]
    if doubtful and all(doubtful):
        raise FileError(
            f"{records.table.name}, {records.table.place(rows[0])}: {cells[0][0]!r} may be one "
            "number or three; put three in brackets, or write one without separators"
        )
    if sum(map(bool, splits)) == sum(doubtful):
        return cells
    return [split or cell for split, cell in zip(splits, cells, strict=True)]


def _with_hours(cell: Cell) -> Cell:
    """Turn mm:ss into h:mm:ss."""
    if match := re.fullmatch(r"(\d{1,9}):([\d.,]+)", str(cell)):
        return f"{int(match[1]) // 60}:{int(match[1]) % 60:02}:{match[2]}"
    return cell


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
                records.faults.add(place, f"{job}{records.titles([column])}: {error}")
            return None
    return readings * (3 // len(readings))


def _warn(records: Records, rows: list[Row], jobs: list[Job]) -> None:
    """Point out what may not be what the planner meant."""
    layout, last = records.layout, jobs[-1]
    records.warn_of_unhonoured(rows)
    suspects = [(row, job) for row, job in zip(rows, jobs, strict=True) if is_total_label(job.name)]
    if len(jobs) > 3 and not suspects:
        rest = work_of(jobs[:-1])
        if adds_up((last.time.p, last.time.q, last.time.r), (rest.p, rest.q, rest.r)):
            suspects = [(rows[-1], last)]
    for row, job in suspects[:3]:
        records.note(
            f"{records.table.place(row)} is planned as job {brief(job.name)}; "
            "if it is a total, remove it"
        )
    if len(layout.values) == 1 and not triple(rows[0].at(layout.values[0])):
        used = (*layout.names, *layout.values)
        spare = [c for c, cell in enumerate(rows[0].cells) if c not in used and is_quantity(cell)]
        if spare:
            records.note(
                f"took {records.titles(layout.values)} as each job's one time, and ignored "
                f"{records.titles(spare[:5])}; for three estimates, give --columns NAME,P,Q,R"
            )
