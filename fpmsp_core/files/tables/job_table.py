"""Jobs from a table of names and estimates, and past durations from a table of the same shape."""

import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import compress, count, takewhile
from reprlib import repr as brief
from typing import NamedTuple

from attrs import evolve

from fpmsp_core.files import limits
from fpmsp_core.files.numerals import marks_fitting
from fpmsp_core.files.options import Options, Team, option
from fpmsp_core.files.tables import account, columns, headings, per_machine, totals
from fpmsp_core.files.tables import vocabulary as known
from fpmsp_core.files.tables.layout import Finder, best_layout
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.rules import Choice, Roster, both, read_rules
from fpmsp_core.files.tables.table import Rows, Table, dropping
from fpmsp_core.files.tables.units import Points, Scale, read_times
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Job, Machine
from fpmsp_core.model.numbers import show
from fpmsp_core.model.tfn import TFN

_SUMMARY = "it is a summary of other rows"
_REPEATS = "; if these are past durations, the estimate command makes a table of jobs from them"


class JobTable(NamedTuple):
    """Jobs, how their times are written, and the machines if the table itself had to name them."""

    jobs: list[Job]
    scale: Scale
    machines: list[Machine] | None = None


def job_finder(options: Options) -> Finder:
    """How to find the jobs in a table, under these options."""
    wanted = [str(column).strip() for column in options.columns or ()]
    if wanted:
        return partial(
            best_layout, propose=partial(columns.chosen, wanted=wanted), naming=known.JOB
        )
    propose = partial(per_machine.times_or_matrix, roster=Roster.of(options.team))
    return partial(best_layout, propose=propose, naming=known.JOB)


def read_jobs(table: Table, options: Options) -> JobTable:
    """Read a row for each job, or a row for each job and machine."""
    records = _records(table, options)
    layout, team, roster = records.layout, options.team, Roster.of(options.team)
    if not layout.is_matrix and (column := per_machine.machine_column(records, roster)) is not None:
        return _row_for_each_machine(records, column)
    machines = per_machine.matrix_machines(records, roster) if layout.is_matrix else []
    estimates = [[column] for column in layout.values] if machines else [layout.values]
    records, points, scale, doubtful = _without_totals(records, estimates)
    names, used = records.names("job", "J", _REPEATS)
    own = per_machine.own_team(machines) if machines and not team else None
    times = [_times(records, names, each) for each in points]
    rules = read_rules(records, names, team or own, used)
    records.faults.check()
    if machines:
        rows = zip(*times, strict=True)
        choices = [{m: t for m, t in zip(machines, row, strict=True) if t} for row in rows]
        if any(time and not time.r for each in times for time in each):
            records.note("took 0 as no time at all; where a machine cannot do a job, leave a blank")
        jobs = _per_machine(records, range(len(names)), names, choices, rules.only, rules.groups)
    elif rules.columns:
        ruled = zip(names, filter(None, times[0]), rules.only, rules.groups, strict=True)
        jobs = [Job(name, time, only=only, group=group) for name, time, only, group in ruled]
    else:
        jobs = list(map(Job, names, filter(None, times[0])))
    used += [*layout.values, *rules.columns]
    what = account.counted(len(jobs), "job") + ", with a time on each machine," * bool(machines)
    _account(records, what, used)
    account.note_doubts(records, names, used, doubtful)
    return JobTable(jobs, scale, list(own.machines) if own else None)


def read_samples(table: Table, options: Options) -> tuple[list[tuple[str, Fraction]], Scale]:
    """The name and the duration in each row, of which names may repeat."""
    records = _records(table, evolve(options, team=Team(())))
    layout = records.layout
    titles = records.spare_headings()
    headed = [c for c, title in titles.items() if (known.JOB | known.REPEATED).intersection(title)]
    # A column that numbers or dates the runs would make each duration a job of its own.
    left = [c for c in range(min(layout.values)) if re.search(r"[^\W\dTZ]", records.texts(c)[0])]
    likely = [c for c in layout.names if c in headed] or headed or left or layout.names
    names = layout.names if options.columns else tuple(likely[:1])
    if not names:
        raise FpmspError(f"no column names the jobs; {_advice()}")
    records = evolve(records, layout=layout._replace(names=names))
    labels = records.labels()
    said = {k for k in totals.summary_names(labels) if totals.is_total_label(labels[k])}
    records = records.skipping(said, _SUMMARY)
    (points,), scale = read_times(records, [layout.values])
    labels = records.labels()
    times = _times(records, labels, points)
    for k in (k for k, label in enumerate(labels) if not label):
        records.fault(k, "the job has no name", names[0])
    records.faults.check()
    account.give_account(records, account.counted(len(labels), "duration"), names + layout.values)
    return [(label, time.q) for label, time in zip(labels, filter(None, times), strict=True)], scale


def _advice() -> str:
    three, one = option("columns", ["NAME", "P", "Q", "R"]), option("columns", ["NAME", "TIME"])
    return f"name the columns with {three} or {one}"


def _records(table: Table, options: Options) -> Records:
    layout = job_finder(options)(table)
    if layout is None and options.columns and table.rows:
        wanted = [str(column).strip() for column in options.columns]
        raise FpmspError(f"no row has the columns {wanted}; {table.seen()}")
    team = option("machines")
    way = f"{_advice()}; or, if each column is a machine, list them in a table for {team}"
    if layout is None:
        raise table.lacks("times", way)
    records = Records.of(table, layout, options, "time", way if layout.rival[1:] else _advice())
    limits.at_most(len(records.rows), limits.MAX_JOBS + 1000, "jobs")  # some may yet be totals
    if not records.rows:
        records.faults.check()
        raise FpmspError("it has a header but no jobs")
    if layout.guessed and not layout.header and not (layout.names and len(records.rows) > 1):
        _refuse_counts(records.rows)
    _refuse_sideways(records)
    return records


def _refuse_sideways(records: Records) -> None:
    """Rows called Optimistic and Pessimistic, or a lone Time, have a job in each column."""
    if len(records.rows) > 3 or len(records.layout.header) < 3 or records.layout.is_given:
        return
    titles = list(map(headings.words, records.labels()))
    if all(headings.is_plain(title, known.SIDEWAYS, known.TIME) for title in titles):
        raise FpmspError("it seems to have a column for each job; give each job a row instead")


def _refuse_counts(rows: Rows) -> None:
    """Bare numbers are in doubt if they are on one line, or if the first may count the others."""
    way = "put one time on each line, under the heading 'time'"
    first = " ".join(str(cell) for row in rows.cells[:2] for cell in row).split()
    if len(rows) == 1 < len(first) and all(map(marks_fitting, first)):
        raise FpmspError(f"one line of numbers may be one job or several; {way}")
    numbers = sum(len(str(cell).split()) for row in rows.cells for cell in row)
    for k, text in enumerate(takewhile(str.isdigit, first[:2])):
        rest = {size - counts for size in (len(rows), numbers) for counts in range(k + 1, 3)}
        if text in {str(size) for size in rest if size > 2}:
            raise FpmspError(
                f"the {text} at the top may be a count of the times below, and no time itself; "
                f"remove any counts, and {way}"
            )


def _without_totals(
    records: Records, estimates: Sequence[Sequence[int]]
) -> tuple[Records, list[Points], Scale, set[int]]:
    """The rows that are jobs, their times, and those of them that may yet be summaries."""
    labels, numbers = records.labels(), records.rows.numbers
    bold = {*compress(count(), map(records.table.bold.__contains__, numbers))}
    bold = bold if 2 * len(bold) < len(labels) + 2 else set()
    summaries = totals.summary_names(labels)
    named = [k for k in summaries if not totals.is_statistic(labels[k])]
    said = bold.intersection(named)
    excused = said | {k for k in named if totals.is_total_label(labels[k])}
    is_matrix = records.layout.is_matrix
    blanks = known.CANNOT if is_matrix else frozenset()
    points, scale = read_times(records, estimates, blanks=blanks, excused=excused)
    sums = [each[1] for each in points] if is_matrix else points[0]
    said |= {k for k in excused if any(column[k] is None for column in sums)}
    found, doubtful = totals.Sums(
        labels, sums, {*summaries}, said, bold, records.outline()
    ).totals()
    if found:
        points = [[dropping(column, found) for column in each] for each in points]
        doubtful = {
            k for k, old in enumerate(dropping(range(len(labels)), found)) if old in doubtful
        }
    if len(found) == len(labels):
        raise FpmspError("it has a header but no jobs")
    return records.skipping(found, _SUMMARY), points, scale, doubtful


def _times(records: Records, names: Sequence[str], points: Points) -> list[TFN | None]:
    """Each row's time, or None. Points that make no time are a fault."""
    lows = dict(zip(map(id, points[0]), points[0], strict=True)).values()
    if all(p is not None and p.numerator >= 0 for p in lows):
        with suppress(FpmspError):  # the quick way, for when no row has a fault
            return list(map(TFN, *points))
    times: list[TFN | None] = [None] * len(names)
    for k, (p, q, r) in enumerate(zip(*points, strict=True)):
        if p is None or q is None or r is None:
            continue
        if not p <= q <= r:
            order, got = "optimistic <= most likely <= pessimistic", ", ".join(map(show, (p, q, r)))
            records.fault(k, f"job {brief(names[k])} needs {order}, got {got}")
        elif p < 0:
            records.fault(k, f"the time of job {brief(names[k])} must be at least 0, got {show(p)}")
        else:
            times[k] = TFN(p, q, r)
    return times


def _row_for_each_machine(records: Records, column: int) -> JobTable:
    team, labels = records.options.team, records.labels()
    said = {k for k, machine in enumerate(records.texts(column)) if not machine}
    records = records.skipping(said.intersection(totals.summary_names(labels)), _SUMMARY)
    (points,), scale = read_times(records, [records.layout.values], blanks=known.CANNOT)
    used = [records.layout.names[0], column]
    names = records.texts(used[0])
    machines = per_machine.row_machines(records, column, Roster.of(team))
    own = None if team else per_machine.own_team(machines)
    rules = read_rules(records, names, team or own, used)
    firsts: dict[str, int] = {}
    pairs: dict[tuple[str, str], int] = {}
    choices: dict[str, dict[str, TFN]] = {}
    for k, time in enumerate(_times(records, names, points)):
        name, machine, first = names[k], machines[k], firsts.setdefault(names[k], k)
        try:
            if not name:
                raise FpmspError("the job has no name")
            if pairs.setdefault((name, machine), k) != k and machine:
                also = records.place(pairs[name, machine])
                raise FpmspError(
                    f"job {brief(name)} on {brief(machine)} is also on {also}{_REPEATS}"
                )
            if len({point[k] is None for point in points}) > 1:
                raise FpmspError(f"job {brief(name)} has only some of its estimates")
            rules.only[first] = both(rules.only[first], rules.only[k])
        except FpmspError as error:
            records.fault(k, error)
        rules.groups[first] = rules.groups[first] or rules.groups[k]
        choices.setdefault(name, {}).update({machine: time} if time else {})
    records.faults.check()
    rows = list(firsts.values())
    only, groups = [rules.only[k] for k in rows], [rules.groups[k] for k in rows]
    jobs = _per_machine(records, rows, list(firsts), list(choices.values()), only, groups)
    what = f"{account.counted(len(jobs), 'job')}, each to be done on one of its machines,"
    _account(records, what, [*used, *records.layout.values, *rules.columns])
    return JobTable(jobs, scale, list(own.machines) if own else None)


def _per_machine(
    records: Records,
    rows: Sequence[int],
    names: Sequence[str],
    choices: Sequence[dict[str, TFN]],
    only: Sequence[Choice],
    groups: Sequence[str | None],
) -> list[Job]:
    jobs = []
    for k, name, times, allowed, group in zip(rows, names, choices, only, groups, strict=True):
        try:
            if not times:
                raise FpmspError("it has no time on any machine")
            both(tuple(times), allowed)
            jobs.append(Job.per_machine(name, times, only=allowed, group=group))
        except FpmspError as error:
            records.fault(k, f"job {brief(name)}: {error}")
    records.faults.check()
    return jobs


def _account(records: Records, what: str, used: list[int]) -> None:
    account.give_account(records, what, used)
    account.note_ignored(records, used)
