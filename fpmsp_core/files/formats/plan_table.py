"""A schedule as a table to hand out: CSV or xlsx."""

import csv
import re
from io import BytesIO, StringIO

from fpmsp_core.analysis.timetable import timetable
from fpmsp_core.files.text import visible
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.schedule import Schedule

_POINTS = ("optimistic", "likely", "pessimistic")
_TIMES = [f"{event}_{point}" for event in ("start", "finish") for point in _POINTS]
_HEADER = ("job", "machine", "order", *_TIMES, "unit")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_MAX_CELL = 32_767


def plan_csv(schedule: Schedule, unit: str | None) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs to see that it is."""
    text = StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(_HEADER)
    for job, machine, order, start, finish in timetable(schedule):
        times = (f"{time:.15g}" for time in (*start, *finish))
        writer.writerow([_inert(job), _inert(machine), order, *times, unit])
    return text.getvalue().encode("utf-8-sig")


def plan_xlsx(schedule: Schedule, unit: str | None) -> bytes:
    """One sheet, in which each name is a text cell."""
    from openpyxl import Workbook
    from openpyxl.cell import Cell, WriteOnlyCell
    from openpyxl.styles import Font

    instance = schedule.instance
    widths = [
        max((len(visible(member.name)) for member in members), default=0)
        for members in (instance.jobs, instance.machines)
    ]
    if max(widths) > _MAX_CELL:
        raise FpmspError(f"a name is longer than the {_MAX_CELL:,} characters that a cell can hold")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Plan")
    sheet.freeze_panes = "A2"
    for letter, width in zip("ABCDEFGHI", [*widths, 0, *[17] * 6], strict=True):
        sheet.column_dimensions[letter].width = min(max(width, 8), 50) + 2

    def text(value: str, font: Font | None = None) -> Cell:
        # Excel would show _x0041_ as A, unless its first underscore is itself escaped.
        cell = WriteOnlyCell(sheet, re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", visible(value)))
        cell.data_type = "s"  # or a name that starts with = would be stored as a formula
        cell.number_format = "@"
        if font:
            cell.font = font
        return cell

    sheet.append([text(title, Font(bold=True)) for title in _HEADER])
    for job, machine, order, start, finish in timetable(schedule):
        sheet.append([text(job), text(machine), order, *start, *finish, unit])
    saved = BytesIO()
    book.save(saved)
    return saved.getvalue()


def _inert(name: str) -> str:
    """A leading apostrophe stops a spreadsheet from running a name as a formula."""
    shown = visible(name)
    return f"'{shown}" if shown.lstrip().startswith(_FORMULA_STARTS) else shown
