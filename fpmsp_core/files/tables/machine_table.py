"""Machines from a table of names and speeds."""

from reprlib import repr as brief

from fpmsp_core.files import limits
from fpmsp_core.files.options import Options
from fpmsp_core.files.quantities import quantity
from fpmsp_core.files.tables.layout import machine_layout, no_layout
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import Table
from fpmsp_core.files.tables.totals import is_total_label
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Machine


def read_machines(table: Table, options: Options) -> list[Machine]:
    """A speed may be a plain number, `150%` or `1.5x`."""
    if (layout := machine_layout(table)) is None:
        raise no_layout(table, "speeds")
    records = Records.of(table, layout, options.note)
    rows = records.rows()
    labels = ([str(row.at(column)) for column in layout.names] for row in rows)
    totals = [
        row
        for row, names in zip(rows, labels, strict=True)
        if any(is_total_label(name) or name.lower() in ("average", "mean") for name in names)
    ]
    records.note_skipped(totals, "it is a summary of other rows")
    skipped = {row.number for row in totals}
    rows = [row for row in rows if row.number not in skipped]
    limits.at_most(len(rows), limits.MAX_MACHINES, "machines")
    (column,) = layout.values
    cells = [row.at(column) for row in rows]
    bare = [cell.rstrip("%x× ") if isinstance(cell, str) else cell for cell in cells]
    mark = records.mark([[cell] for cell in bare], rows, options.decimal)
    in_percent = "%" in str(records.layout.heading(column))
    percents = [in_percent or str(cell).endswith("%") for cell in cells]
    if any(percents) and not all(percents):
        place = table.place(rows[percents.index(False)], column)
        records.faults.add(place, "other speeds are in percent, and this one is not")

    machines = []
    names = records.names(rows, "machine", "M")
    for row, name, cell, number in zip(rows, names, cells, bare, strict=True):
        try:
            speed, unit = quantity(number, mark)
            if unit:
                raise FpmspError(f"{brief(cell)} is a time, not a speed")
            machines.append(Machine(name or "?", speed / 100 if percents[0] else speed))
        except FpmspError as error:
            records.faults.add(table.place(row, column), error)
    records.faults.check()
    if not machines:
        raise FpmspError("it lists no machines")
    records.warn_of_unhonoured(rows, only="quantities")
    return machines
