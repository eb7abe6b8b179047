"""The sheets of an xlsx workbook as tables.

The parts that hold cells are read here, in the transitional and the strict form alike. openpyxl's
loader is not used: it turns numbers into dates and unescapes text in ways that cannot be undone,
and its warnings can be silenced only for the whole process.
"""

import posixpath
import re
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from functools import cached_property
from io import BytesIO
from itertools import islice
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel

from fpmsp_core.files import limits
from fpmsp_core.files.formats.xlsx.number_formats import BUILT_IN, as_shown
from fpmsp_core.files.formats.xml_elements import Element, elements
from fpmsp_core.files.source import Source
from fpmsp_core.files.tables.layout import SAMPLE
from fpmsp_core.files.tables.table import Cell, Table, Unusable, kept_rows
from fpmsp_core.model.errors import FileError, FpmspError

_NO_VALUE = "a formula with no stored value (open the workbook and save it again)"
_PLACEHOLDER = "a formula that was never calculated (recalculate the workbook and save it again)"
_TRUE, _FALSE = ("1", "true"), ("0", "false")


class Workbook:
    """An open workbook.

    Attributes:
        sheets: The names of all its worksheets.
        visible: The names of those that are not hidden.
    """

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.visible: list[str] = []
        self._parts: dict[str, str] = {}
        self._epoch, self._has_leap_1900, self._is_calculated = WINDOWS_EPOCH, True, True
        with self._guard():
            self._archive = ZipFile(BytesIO(source.data))
            members = self._archive.infolist()
            unpacked = sum(member.file_size for member in members)
            limits.at_most(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
            self._members = {m.filename.replace("\\", "/").lower(): m for m in members}
            main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
            links = self._links(main)
            self._read_contents(main, links)
            shared = dict(links.values())
            self._strings = self._read_strings(shared.get("sharedStrings", "xl/sharedStrings.xml"))
            self._formats = self._read_formats(shared.get("styles", "xl/styles.xml"))
        self.sheets = list(self._parts)
        if not self.visible:
            raise FpmspError("the workbook has no visible worksheet")

    @cached_property
    def heads(self) -> dict[str, Table]:
        """Just enough of each visible sheet to find its layout."""
        return {sheet: self.table(sheet, 10 * SAMPLE) for sheet in self.visible}

    def table(self, sheet: str, most: int | None = None) -> Table:
        """A worksheet, or only so many of its first rows."""
        with self._guard(), closing(self._rows(self._parts[sheet])) as rows:
            kept = kept_rows(islice(rows, most))
        return Table(f"{self.name}, sheet {sheet!r}", kept, None)

    def _elements(self, part: str, *, needed: bool = False) -> Iterator[Element]:
        if member := self._members.get(part.lower()):
            with self._archive.open(member) as stream:
                yield from elements(stream)
        elif needed:
            raise ValueError(f"it has no {part}")

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            link.get("Id"): (
                posixpath.basename(link.get("Type")),
                posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/"),
            )
            for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _read_contents(self, part: str, links: dict[str, tuple[str, str]]) -> None:
        for element in self._elements(part, needed=True):
            get = element.get
            if element.tag == "sheet":
                ids = (value for key, value in element.attributes.items() if key.endswith(":id"))
                kind, path = links.get(next(ids, ""), ("", ""))
                if kind == "worksheet" and path.lower() in self._members:
                    self._parts[title := _unescaped(get("name"))] = path
                    self.visible += [title] * (get("state") in ("", "visible"))
            elif element.tag == "workbookPr" and element.is_in("workbook"):
                self._epoch = MAC_EPOCH if get("date1904") in _TRUE else WINDOWS_EPOCH
                self._has_leap_1900 = get("dateCompatibility") not in _FALSE
            elif element.tag == "calcPr":
                # A program that cannot calculate stores 0, and asks Excel to do so on opening.
                # In manual mode XlsxWriter does not ask, and shows by its calcId.
                is_manual = get("calcId") == "124519" and get("calcOnSave") in _FALSE
                self._is_calculated = not (get("fullCalcOnLoad") in _TRUE or is_manual)
            elif not element.outer and element.tag != "workbook":
                raise ValueError(f"it holds a {element.tag}")

    def _read_strings(self, part: str) -> list[str]:
        strings, runs = [], []
        for element in self._elements(part):
            if _is_run(element):
                runs.append(element.text)
            elif element.tag == "si":
                strings.append(_unescaped("".join(runs)).strip())
                runs = []
        return strings

    def _read_formats(self, part: str) -> dict[int, str]:
        """The number format of each cell style."""
        codes, used = dict(BUILT_IN), []
        for element in self._elements(part):
            if element.is_in("numFmts"):
                codes[int(element.get("numFmtId"))] = element.get("formatCode")
            elif element.is_in("cellXfs"):
                used.append(int(element.get("numFmtId") or 0))
        return {style: codes.get(number, "") for style, number in enumerate(used)}

    def _rows(self, part: str) -> Generator[tuple[int, list[Cell]], None, None]:
        cells: list[Cell] = []
        number, column, stored, formula = 0, 0, "", ""
        for element in self._elements(part):
            tag = element.tag
            if (tag == "v" and element.is_in("c")) or _is_run(element):
                stored = element.text if tag == "v" else stored + element.text
            elif tag == "f" and element.is_in("c"):
                formula = f"={element.text}"
            elif tag == "c":
                letters = element.get("r").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if (cell := self._cell(element, stored, formula)) != "":
                    cells += [""] * (column - len(cells))
                    cells[column - 1] = cell
                stored = formula = ""
            elif tag == "row" and element.is_in("sheetData"):
                number = int(float(element.get("r") or number + 1))
                yield number, cells
                cells, column = [], 0

    def _cell(self, element: Element, stored: str, formula: str) -> Cell:
        kind = element.get("t")
        if kind in ("str", "inlineStr", "e"):
            return _unescaped(stored).strip()
        if not stored:
            return Unusable(formula, _NO_VALUE) if formula else ""
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return Unusable(str(stored in _TRUE).upper(), "a truth value, not a number")
        code = self._formats.get(int(element.get("s") or 0), "")
        if kind == "d":
            return as_shown(self._days(stored), code or BUILT_IN[22], self._epoch)
        # A spreadsheet works to 15 digits; those after them are noise, as in 0.1 + 0.2.
        value = int(stored) if stored.lstrip("-").isdigit() else float(f"{float(stored):.15g}")
        if formula and not value and not self._is_calculated:
            return Unusable(formula, _PLACEHOLDER)
        return as_shown(value, code, self._epoch)

    def _days(self, text: str) -> float:
        """The number that stands for a date or a time in the strict form's ISO 8601."""
        moment = from_ISO8601(text)
        if isinstance(moment, datetime) and not self._has_leap_1900:
            return (moment - self._epoch) / timedelta(days=1)
        return float(to_excel(moment, self._epoch))  # type: ignore[no-untyped-call]

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """A damaged file can make zipfile, its decompressors and the parsers raise anything."""
        try:
            yield
        except FpmspError:
            raise
        except Exception as error:
            raise FileError(
                f"{self.name}: this is not an xlsx workbook, or it is damaged ({error!s:.200}); "
                "save it as .xlsx or .csv"
            ) from None


def _is_run(element: Element) -> bool:
    """Whether it holds a piece of a cell's text, and not a guide to pronouncing it."""
    return element.tag == "t" and not element.is_in("rPh")


def _unescaped(text: str) -> str:
    """`_x000D_` stands for a UTF-16 unit, and `_x005F_` for the underscore of a literal one."""
    if "_x" not in text:
        return text
    units = re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
