"""An instance from a file of any supported kind."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, NamedTuple

from attrs import frozen

from fpmsp_core.files import limits
from fpmsp_core.files.formats import instance_json, json_values
from fpmsp_core.files.formats.delimited import text_table
from fpmsp_core.files.formats.pcmax import is_pcmax, read_pcmax
from fpmsp_core.files.formats.sheets import job_sheet, machine_sheet
from fpmsp_core.files.numerals import Mark
from fpmsp_core.files.quantities import UNITS
from fpmsp_core.files.source import FilePath, Note, Source, located
from fpmsp_core.files.tables.job_table import read_jobs
from fpmsp_core.files.tables.layout import (
    Finder,
    chosen_layout,
    job_layout,
    machine_layout,
    no_layout,
)
from fpmsp_core.files.tables.machine_table import read_machines
from fpmsp_core.files.tables.table import Table
from fpmsp_core.files.tables.units import Scale
from fpmsp_core.model.checks import of_type, one_of, sequence
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.instance import Instance, Job, Machine
from fpmsp_core.model.numbers import Number, whole
from fpmsp_core.model.ranking import SIGNED_DISTANCE, Ranking

if TYPE_CHECKING:
    from fpmsp_core.files.formats.workbook import Workbook


def read(
    path: FilePath,
    *,
    speeds: Iterable[Number] | None = None,
    machines: int | FilePath | Iterable[Machine] | None = None,
    ranking: Ranking | None = None,
    columns: Sequence[str | int] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Mark | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Instance:
    """Read a table, a workbook, instance or result JSON, or a p_cmax file.

    The content decides the format. Each option is also a flag of the command line, and messages
    call it by that name.

    Args:
        path: The file, or `"-"` for standard input.
        speeds: Machines M1, M2, ... with these speeds, in place of any in the file.
        machines: Or a count of machines of speed 1, a table of names and speeds, or the machines.
        ranking: In place of the file's ranking, or of signed distance.
        columns: The columns of name, p, q and r, or of name and time, by heading or by position
            from 1. Leave out the name to number the jobs.
        sheet: The worksheet that holds the jobs.
        encoding: For a text file with no byte-order mark that is not UTF-8 or Windows-1252.
        decimal: The decimal mark, `"."` or `","`.
        on_note: Called with each remark, such as a row that was skipped. Without it, remarks are
            issued as `UserWarning`s.

    Raises:
        FileError: The file cannot be read, is ambiguous, or holds bad values.
    """
    notes: list[str] = []
    reader = Reader(columns, sheet, encoding, decimal, on_note or notes.append)
    instance, _ = reader.read(path, speeds, machines, ranking)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return instance


class _Content(NamedTuple):
    jobs: list[Job]
    machines: list[Machine] | None = None
    ranking: Ranking | None = None
    scale: Scale = Scale()


@frozen
class Reader:
    """The options of `read` that say how to read a file."""

    columns: Sequence[str | int] | None
    sheet: str | None
    encoding: str | None
    decimal: Mark | None
    note: Note

    def __attrs_post_init__(self) -> None:
        one_of(self.decimal, (None, ".", ","), "the decimal mark")
        of_type(self.sheet or "", str, "sheet")
        of_type(self.encoding or "", str, "encoding")
        if self.columns is not None and not 1 <= len(sequence(self.columns, "columns")) <= 4:
            raise FpmspError(f"columns must be NAME,P,Q,R or NAME,TIME, got {self.columns}")

    def read(
        self,
        path: FilePath,
        speeds: Iterable[Number] | None,
        machines: int | FilePath | Iterable[Machine] | None,
        ranking: Ranking | None,
    ) -> tuple[Instance, Scale]:
        """The instance, and how the file writes its times."""
        given = self._given_machines(speeds, machines)
        source = Source.open(path)
        with located(source.name):
            content = self._content(source, with_machines=given is None)
            if given is None and content.machines is None:
                raise FpmspError(
                    "it lists no machines: give their speeds, as in --speeds 1,2,2,3, "
                    "or --machines with a count or a table of names and speeds"
                )
            if given is not None and content.machines is not None:
                self.note(f"{source.name}: the machines given replace those in the file")
            instance = Instance(
                content.jobs,
                (content.machines or ()) if given is None else given,
                ranking or content.ranking or SIGNED_DISTANCE,
            )
            limits.check_instance(instance)
        return instance, content.scale

    def _content(self, source: Source, *, with_machines: bool) -> _Content:
        titles = [str(column).strip() for column in self.columns or ()]
        find: Finder = partial(chosen_layout, chosen=titles) if titles else job_layout
        if book := _workbook(source):
            sheet = job_sheet(book, self.sheet, find, self.note)
            content = self._jobs(book.table(sheet), find, titles)
            other = machine_sheet(book, besides=sheet) if with_machines else None
            return content._replace(machines=self._machines(book.table(other)) if other else None)
        if self.sheet is not None:
            raise FpmspError("--sheet was given, but this is not a workbook")
        text = source.text(self.encoding, self.note)
        if re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', text) or source.name.lower().endswith(".json"):
            document = json_values.parse(source.name, text)
            scale = Scale()
            if isinstance(document, dict) and "instance" in document:
                unit, document = document.get("unit"), document["instance"]
                scale = Scale(UNITS.get(unit) if isinstance(unit, str) else None)
            return _Content(*instance_json.from_json(source.name, document, self.note), scale)
        if is_pcmax(text):
            return _Content(*read_pcmax(source.name, text))
        return self._jobs(text_table(source.name, text, find), find, titles)

    def _jobs(self, table: Table, find: Finder, titles: list[str]) -> _Content:
        with located(table.name):
            if (layout := find(table)) is None:
                raise no_layout(table, "times", titles)
            jobs, scale = read_jobs(table, layout, self.decimal, self.note)
        return _Content(jobs, scale=scale)

    def _machines(self, table: Table) -> list[Machine]:
        with located(table.name):
            return read_machines(table, self.decimal, self.note)

    def _given_machines(
        self, speeds: Iterable[Number] | None, machines: int | FilePath | Iterable[Machine] | None
    ) -> Sequence[Machine] | None:
        if speeds is not None and machines is not None:
            raise FpmspError("give speeds or machines, not both")
        if isinstance(machines, str | PathLike):
            return self._machine_file(Source.open(machines))
        if isinstance(machines, Iterable):
            return sequence(machines, "machines")
        if machines is not None:
            count = whole(machines, "the number of machines", least=1)
            limits.at_most(count, limits.MAX_MACHINES, "machines")
            speeds = [1] * count
        if speeds is None:
            return None
        return [Machine(f"M{i}", v) for i, v in enumerate(sequence(speeds, "speeds"), start=1)]

    def _machine_file(self, source: Source) -> list[Machine]:
        with located(source.name):
            if book := _workbook(source):
                return self._machines(book.table(machine_sheet(book) or book.sheets[0]))
            text = source.text(self.encoding, self.note)
            return self._machines(text_table(source.name, text, machine_layout))


def _workbook(source: Source) -> "Workbook | None":
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FpmspError("this is an .xls file, or has a password; save it as plain .xlsx or .csv")
    if not source.data.startswith(b"PK\x03\x04"):
        return None
    from fpmsp_core.files.formats.workbook import Workbook  # loads openpyxl

    return Workbook(source)
