"""The CSV table that `estimate` writes, from which every name is read back exactly.

Any spreadsheet opens it. Once its form has changed, as when a row is added with no count of
samples, it is read like any other table.
"""

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import isclose
from typing import NamedTuple

from fpmsp_core.files import limits
from fpmsp_core.files.content import Content, Format, Input
from fpmsp_core.files.formats.plan_table import csv_text
from fpmsp_core.files.numerals import plain_number
from fpmsp_core.files.tables.table import Faults
from fpmsp_core.files.tables.totals import is_total_label
from fpmsp_core.files.tables.units import Scale
from fpmsp_core.files.text import visible
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Job
from fpmsp_core.model.terms import Terms
from fpmsp_core.model.tfn import TFN

_HEADER = re.compile(r"job,optimistic(| \((\w+)\)),likely\1,pessimistic\1,samples(?=[\r\n])")
_ROW = re.compile(
    r'[\r\n]++(?:"((?:[^"\r\n]++|"")++)"|([^",\r\n]++)),([\d.]++),([\d.]++),([\d.]++),(\d++)'
)
_ESCAPE = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4})")
_DIGITS = 20  # enough for any float; a time such as 1/3 is cut there


class Estimate(NamedTuple):
    """A job, and the number of measured times behind its estimate."""

    job: Job
    samples: int


def estimate_csv(estimates: Iterable[Estimate], unit: str | None) -> str:
    """The table, with the unit in its headings."""
    titles = [t + f" ({unit})" * bool(unit) for t in ("optimistic", "likely", "pessimistic")]
    lines = [",".join(["job", *titles, "samples"])]
    for job, samples in estimates:
        points = map(_decimal, (job.time.p, job.time.q, job.time.r))
        lines.append(",".join([_cell(job.name), *points, str(samples)]))
    return "\n".join([*lines, ""])


def _decimal(time: Fraction) -> str:
    return f"{Context(prec=_DIGITS).divide(Decimal(time.numerator), Decimal(time.denominator)):f}"


def _cell(name: str) -> str:
    """After an apostrophe, which disarms a formula, backslashes spell control characters."""
    cell = csv_text(name, first=True)
    if cell.startswith("\"'") or visible(name) != name:
        return csv_text("'" + name.replace("\\", "\\\\"), first=True)
    return cell


def _name(cell: str) -> str:
    if not cell.startswith("'"):
        return cell
    return _ESCAPE.sub(lambda match: match[0].encode().decode("unicode_escape"), cell[1:])


def _recognises(file: Input) -> bool:
    header = not file.options.columns and _HEADER.match(file.text)
    if not header:
        return False
    end = header.end()
    while row := _ROW.match(file.text, end):
        end = row.end()
    return end > header.end() and not file.text[end:].strip()


def _read(file: Input) -> Content:
    jobs: dict[str, Job] = {}
    faults, counts = Faults(file.name), []
    for row in _ROW.finditer(file.text):
        limits.at_most(len(jobs) + 1, limits.MAX_JOBS, "jobs")
        name = _name(row[2] or row[1].replace('""', '"'))
        try:
            job = Job(name, TFN(*map(plain_number, row.groups()[2:5])))
            counts.append(plain_number(row[6]))
            if jobs.setdefault(name, job) is not job:
                raise FpmspError("job names must be unique, and this one is also above")
        except FpmspError as error:
            line = len(re.findall(r"\r\n?|\n", file.text[: row.end()])) + 1
            faults.add(f"line {line}", f"job {name!r:.200}: {error}")
    faults.check()
    kept = list(jobs.values())
    if _ends_in_total(kept, counts):
        file.note(f"skipped {kept.pop().name!r}: it is a summary of other rows")
    header = _HEADER.match(file.text)
    return Content(kept, scale=Scale(header[2] if header else None))


def _ends_in_total(jobs: list[Job], counts: list[Fraction]) -> bool:
    """A job may be called "total", but only a row that was added sums the samples too."""
    *others, last = jobs
    if len(others) < 2 or not is_total_label(last.name) or counts[-1] != sum(counts[:-1]):
        return False
    return isclose(
        last.time.centroid, Terms.of([job.time for job in others]).total().centroid, rel_tol=0.005
    )


FORMAT = Format(_recognises, _read)
