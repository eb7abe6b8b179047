"""A schedule as a table to hand out: CSV or xlsx."""

import re
from io import BytesIO

from fpmsp_core.analysis.timetable import moments
from fpmsp_core.files.text import visible
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.schedule import Schedule

_POINTS = ("optimistic", "likely", "pessimistic")
_TIMES = [f"{event}_{point}" for event in ("start", "finish") for point in _POINTS]
_HEADER = ("job", "machine", "order", *_TIMES, "unit")
_THREE_TIMES = "%.15g,%.15g,%.15g"
_PLAIN = re.compile(r"(?:\w[\w .:/-]*)?")
_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]")
_RISKY_SEMICOLON = re.compile(rf';(?={_FORMULA.pattern}|\s*"|\s*$)')
_MAX_CELL = 32_767


def plan_csv(schedule: Schedule) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs to see that it is."""
    unit = csv_text(schedule.instance.unit or "")
    parts = [(",".join(_HEADER) + "\r\n").encode("utf-8-sig")]
    for machine in schedule.instance.machines:
        if jobs := schedule.jobs_by_machine[machine.name]:
            name = csv_text(machine.name)
            times = [_THREE_TIMES % at for at in zip(*moments(schedule, machine), strict=True)]
            lines = [
                f"{job},{name},{k + 1},{times[k]},{times[k + 1]},{unit}\r\n"
                for k, job in enumerate([csv_text(job.name, first=True) for job in jobs])
            ]
            parts.append("".join(lines).encode())
    return b"".join(parts)


def plan_xlsx(schedule: Schedule) -> bytes:
    """One sheet, in which each name is a text cell."""
    from openpyxl import Workbook
    from openpyxl.cell import Cell, WriteOnlyCell
    from openpyxl.styles import Font

    instance, unit = schedule.instance, schedule.instance.unit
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
    for machine in instance.machines:
        times = list(zip(*moments(schedule, machine), strict=True))
        for k, job in enumerate(schedule.jobs_by_machine[machine.name]):
            names = text(job.name), text(machine.name)
            sheet.append([*names, k + 1, *times[k], *times[k + 1], unit and text(unit)])
    saved = BytesIO()
    book.save(saved)
    return saved.getvalue()


def csv_text(text: str, *, first: bool = False) -> str:
    """Text as a CSV cell that no spreadsheet runs, whether it splits at commas or at semicolons.

    An apostrophe disarms a formula. Split at semicolons, only the `first` cell of a line keeps
    its quotes, so in the others each semicolon may start a cell, and needs the same care.
    """
    if text.isalnum() or _PLAIN.fullmatch(text):
        return text
    shown = visible(text)
    if _FORMULA.match(shown):
        shown = f"'{shown}"
    if not first:
        shown = _RISKY_SEMICOLON.sub(";'", shown)
    return '"' + shown.replace('"', '""') + '"'
