"""The formats that hold jobs. The content of a file decides which one reads it."""

import re
from typing import TYPE_CHECKING, NamedTuple

from fpmsp_core.files.formats import instance_json, json_values
from fpmsp_core.files.formats.delimited import text_table
from fpmsp_core.files.formats.pcmax import is_pcmax, read_pcmax
from fpmsp_core.files.formats.sheets import job_sheet, machine_sheet
from fpmsp_core.files.options import Options, option
from fpmsp_core.files.quantities import UNITS
from fpmsp_core.files.source import Source, located
from fpmsp_core.files.tables.job_table import read_jobs
from fpmsp_core.files.tables.layout import job_finder, machine_layout
from fpmsp_core.files.tables.machine_table import read_machines
from fpmsp_core.files.tables.table import Table
from fpmsp_core.files.tables.units import Scale
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Job, Machine
from fpmsp_core.model.ranking import Ranking

if TYPE_CHECKING:
    from fpmsp_core.files.formats.workbook import Workbook


class Content(NamedTuple):
    """What a file holds."""

    jobs: list[Job]
    machines: list[Machine] | None = None
    ranking: Ranking | None = None
    scale: Scale = Scale()


def content_of(source: Source, options: Options, *, with_machines: bool) -> Content:
    """Read a file of any format."""
    find = job_finder(options)
    if book := _workbook(source):
        sheet = job_sheet(book, options.sheet, find, options.note)
        content = _jobs(book.table(sheet), options)
        other = machine_sheet(book, besides=sheet) if with_machines else None
        return content._replace(machines=_machines(book.table(other), options) if other else None)
    if options.sheet is not None:
        raise FpmspError(f"{option('sheet')} was given, but this is not a workbook")
    text = source.text(options.encoding, options.note)
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', text) or source.name.lower().endswith(".json"):
        document = json_values.parse(source.name, text)
        scale = Scale()
        if isinstance(document, dict) and "instance" in document:
            unit, document = document.get("unit"), document["instance"]
            scale = Scale(UNITS.get(unit) if isinstance(unit, str) else None)
        return Content(*instance_json.from_json(source.name, document, options.note), scale)
    if is_pcmax(text):
        return Content(*read_pcmax(source.name, text))
    return _jobs(text_table(source.name, text, find), options)


def machines_of(source: Source, options: Options) -> list[Machine]:
    """Read a table of machines."""
    with located(source.name):
        if book := _workbook(source):
            return _machines(book.table(machine_sheet(book) or book.sheets[0]), options)
        text = source.text(options.encoding, options.note)
        return _machines(text_table(source.name, text, machine_layout), options)


def _jobs(table: Table, options: Options) -> Content:
    with located(table.name):
        jobs, scale = read_jobs(table, options)
    return Content(jobs, scale=scale)


def _machines(table: Table, options: Options) -> list[Machine]:
    with located(table.name):
        return read_machines(table, options)


def _workbook(source: Source) -> "Workbook | None":
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FpmspError("this is an .xls file, or has a password; save it as plain .xlsx or .csv")
    if not source.data.startswith(b"PK\x03\x04"):
        return None
    from fpmsp_core.files.formats.workbook import Workbook  # loads openpyxl

    return Workbook(source)
