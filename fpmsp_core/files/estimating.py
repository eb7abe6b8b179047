"""Estimates for a list of jobs, from files of measured times."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from attrs import evolve

from fpmsp_core.files import limits
from fpmsp_core.files.content import Input
from fpmsp_core.files.formats import grids
from fpmsp_core.files.formats.estimate_table import Estimate
from fpmsp_core.files.formats.job_list import Known, listed_names
from fpmsp_core.files.formats.json_values import text
from fpmsp_core.files.formats.logs import lines
from fpmsp_core.files.history import History, some
from fpmsp_core.files.options import Options
from fpmsp_core.files.registry import format_of
from fpmsp_core.files.source import FilePath, Source, located
from fpmsp_core.files.suites import as_reported
from fpmsp_core.model.checks import valid_name
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Job


def estimate(
    paths: Iterable[FilePath], listing: FilePath | None, options: Options
) -> tuple[list[Estimate], str | None]:
    """The jobs that `listing` names, or else all that were measured; and the unit of the times."""
    history = _history(paths, options)
    reported = {as_reported(name): name for name in history.times}

    def past_name(name: str) -> str:
        return name if name in history.times else reported.get(as_reported(name), name)

    names = list(history.times)
    if listing is not None:
        source = Source.open(listing)
        with located(source.name):
            file = Input(source, Options(note=options.note, encoding=options.encoding))
            names = _names(file, lambda name: past_name(name) in history.times)
    past = list(map(past_name, names))
    times = history.estimates(past, options.note)
    if once := [name for name in times if len(history.times.get(name, ())) == 1]:
        options.note(f"only one measured time for {some(once)}, so no spread: promises ignore it")
    return [
        Estimate(Job(name, times[old]), len(history.times.get(old, ())))
        for name, old in zip(_numbered(names), past, strict=True)
    ], history.unit


def _history(paths: Iterable[FilePath], options: Options) -> History:
    history, unitless = History(), []
    for path in paths:
        file = Input(Source.open(path), options)
        with located(file.name):
            if (read := format_of(file).history) is None:
                raise FpmspError("it holds jobs with their estimates, not measured times")
            history.extend(more := read(file), options.calendar)
        unitless += [file.name] * (more.unit is None)
    if unitless and history.unit:
        options.note(f"no unit is named in {some(unitless)}; took the times as {history.unit}")
    return history


def _names(file: Input, is_known: Known) -> list[str]:
    """The jobs of a plain list or a table, of a JSON list of names, or of any other format."""
    if grids.WORKBOOK.recognises(file):
        names = listed_names(file, grids.visible_sheets(file), is_known)
    elif re.fullmatch(r'\s*+\[\s*+".*\]\s*', file.text, re.DOTALL) and isinstance(file.json, list):
        names = [valid_name(text(name, "each name"), "each name") for name in file.json]
    elif (form := format_of(file)) in (grids.TEXT, lines.FORMAT):  # a name may be `path:line`
        names = listed_names(file, None, is_known)
    else:
        quiet = evolve(file, options=evolve(file.options, note=lambda _: None))
        names = [job.name for job in form.read(quiet).jobs]
    if not names:
        raise FpmspError("it lists no jobs")
    limits.at_most(len(names), limits.MAX_JOBS, "jobs")
    return names


def _numbered(names: list[str]) -> Iterator[str]:
    """The names, with each repeat told apart as `name (2)`."""
    taken, counts = set(names), Counter[str]()
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name} ({counts[name]})" in taken:
            counts[name] += 1
        yield f"{name} ({counts[name]})" if counts[name] > 1 else name
