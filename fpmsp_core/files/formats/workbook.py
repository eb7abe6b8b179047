"""The sheets of an xlsx workbook as tables."""

import re
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from io import BytesIO
from itertools import islice
from zipfile import ZipFile

import openpyxl
from openpyxl.cell import Cell as SheetCell
from openpyxl.cell import MergedCell
from openpyxl.cell.read_only import EmptyCell

from fpmsp_core.files import limits
from fpmsp_core.files.quantities import UNITS
from fpmsp_core.files.source import Source
from fpmsp_core.files.tables.layout import SAMPLE
from fpmsp_core.files.tables.table import Cell, Table, Unusable, kept_rows
from fpmsp_core.model.errors import FileError, FpmspError

_NO_VALUE = "a formula with no stored value (open the workbook and save it again)"


class Workbook:
    """An open workbook.

    Attributes:
        sheets: The names of all its worksheets.
        visible: The names of those that are not hidden.
    """

    def __init__(self, source: Source) -> None:
        self.name, self._data = source.name, source.data
        with self._guard(), ZipFile(BytesIO(source.data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.at_most(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
            self._values = openpyxl.load_workbook(
                BytesIO(source.data), read_only=True, data_only=True
            )
            sheets = self._values.worksheets
            self.sheets = [sheet.title for sheet in sheets]
            self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        if not self.visible:
            raise FpmspError("the workbook has no visible worksheet")

    @cached_property
    def heads(self) -> dict[str, Table]:
        """Just enough of each visible sheet to find its layout."""
        return {sheet: self.table(sheet, 10 * SAMPLE) for sheet in self.visible}

    def table(self, sheet: str, most: int | None = None) -> Table:
        """A worksheet, or only so many of its first rows."""
        with self._guard(), closing(self._rows(sheet)) as rows:
            kept = kept_rows(islice(rows, most))
        return Table(f"{self.name}, sheet {sheet!r}", kept, None)

    @cached_property
    def _formulas(self) -> openpyxl.Workbook:
        return openpyxl.load_workbook(BytesIO(self._data), read_only=True)

    def _cells(
        self, title: str, *, formulas: bool
    ) -> Iterator[tuple[int, Sequence[SheetCell | MergedCell]]]:
        sheet = (self._formulas if formulas else self._values)[title]
        sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
        yield from enumerate(sheet.iter_rows(), start=1)

    def _rows(self, title: str) -> Generator[tuple[int, list[Cell]], None, None]:
        # A formula with no stored value reads as an empty cell, and only a second pass can tell
        # the two apart. That pass goes no further than the last row that needs it.
        second = self._cells(title, formulas=True)
        for number, row in self._cells(title, formulas=False):
            cells = [_convert(cell.value, cell.number_format, self._values.epoch) for cell in row]
            # A formula whose stored value is the empty text has the type "str".
            blanks = [
                column
                for column, cell in enumerate(row)
                if cell.value is None
                and not isinstance(cell, EmptyCell)
                and cell.data_type != "str"
            ]
            if blanks:
                written = next(again for count, again in second if count == number)
                for column in blanks:
                    if written[column].data_type == "f":
                        text = written[column].value
                        cells[column] = Unusable(text if isinstance(text, str) else "=", _NO_VALUE)
            yield number, cells

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """openpyxl passes on whatever a damaged file makes its parsers raise."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except FpmspError:
            raise
        except Exception as error:
            raise FileError(
                f"{self.name}: this is not an xlsx workbook, or it is damaged ({error!s:.200}); "
                "save it as .xlsx or .csv"
            ) from None


def _convert(value: object, number_format: str | None, epoch: datetime) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return Unusable(str(value).upper(), "a truth value")
    if isinstance(value, int | float):
        return _as_shown(value, number_format or "")
    if isinstance(value, time):
        value = datetime.combine(epoch, value) - epoch
    # In a format such as h:mm, 24 hours or more come as a date early in the workbook's calendar.
    if isinstance(value, datetime) and value.year <= 1904 and ":" in (number_format or ""):
        leap = timedelta(days=epoch.year < 1900 and value < datetime(1900, 3, 1))
        value = value - epoch - leap  # Excel counts a 29 February 1900
    if isinstance(value, timedelta):
        seconds, milliseconds = divmod(abs(value) // timedelta(milliseconds=1), 1000)
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{milliseconds:03}"
        clock = "-" * (value.days < 0) + clock.removesuffix(".000")
        return clock if "s" in (number_format or "").lower() else re.sub("(:..):00$", r"\1", clock)
    if isinstance(value, date):
        return Unusable(value.isoformat().removesuffix("T00:00:00"), "a date")
    return str(value).strip()


def _as_shown(value: float, number_format: str) -> Cell:
    """Keep what a number's format adds to its meaning: a percent sign, a unit, leading zeros."""
    if number_format in ("General", ""):
        return value
    if re.fullmatch("00+", number_format) and isinstance(value, int):
        return str(value).zfill(len(number_format))
    # An exponent makes the text a number under one decimal mark only.
    if re.fullmatch(r"[0#.,]+%", number_format):
        return f"{Decimal(repr(value)) * 100:e}%"
    suffix = re.sub(r'[0#.,"\\ ]|General', "", number_format).lower()
    return f"{Decimal(repr(value)):e} {suffix}" if suffix in UNITS else value
