"""Machines from a table of names, with their speeds, skills and busy times."""

from fractions import Fraction
from reprlib import repr as brief

from attrs import evolve

from fpmsp_core.files import limits
from fpmsp_core.files.options import Options, Team
from fpmsp_core.files.quantities import is_quantity, quantity
from fpmsp_core.files.tables import account, columns, headings
from fpmsp_core.files.tables import vocabulary as known
from fpmsp_core.files.tables.layout import Layout, best_layout
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.rules import fold, listed
from fpmsp_core.files.tables.table import Table
from fpmsp_core.files.tables.totals import is_total_label
from fpmsp_core.files.tables.units import Scale, read_times
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import NO_TIME, Machine
from fpmsp_core.model.numbers import positive
from fpmsp_core.model.tfn import TFN

_ADVICE = "give it the headings 'machine' and 'speed'"


def machine_layout(table: Table) -> Layout | None:
    """The layout of a table of machines."""
    return best_layout(table, columns.speeds, known.MACHINE)


def read_machines(table: Table, options: Options) -> Team:
    """Read a row for each machine. Busy times stay in the table's own unit."""
    if (layout := machine_layout(table)) is None:
        raise table.lacks("speeds", _ADVICE)
    records = Records.of(table, layout, options, "speed", _ADVICE)
    totals = {
        k
        for column in layout.names
        for k, name in enumerate(records.texts(column))
        if is_total_label(name) or name.lower() in ("average", "mean")
    }
    records = records.skipping(totals, "it is a summary of other rows")
    limits.at_most(len(records.rows), limits.MAX_MACHINES, "machines")
    names, used = records.names("machine", "M")
    spare = {c: title for c, title in records.spare_headings().items() if c not in used}
    skilled = [column for column, title in spare.items() if headings.is_rule(title, "skills")]
    busy = _busy_columns(records, spare)
    speeds = _speeds(records, names)
    starts, unit = _busy_times(records, busy) if busy else ([NO_TIME] * len(names), None)
    records.faults.check()
    if not names:
        raise FpmspError("it lists no machines")
    used += [*layout.values, *skilled, *busy]
    if skilled or busy or account.unused_columns(records, used):
        account.give_account(records, account.counted(len(names), "machine"), used)
    account.note_ignored(records, used, only="quantities")
    cells = zip(*map(records.texts, skilled), strict=True)
    skills = [frozenset(fold(s) for text in row for s in listed(text)) for row in cells]
    machines = [Machine(n, v, busy_until=t) for n, v, t in zip(names, speeds, starts, strict=True)]
    return Team(machines, dict(zip(names, skills, strict=True)) if skilled else None, unit)


def in_scale(team: Team, scale: Scale, name: str, options: Options) -> list[Machine]:
    """The machines, with their busy times in the unit of the jobs of this file."""
    if team.unit in (None, scale.unit) or not any(m.busy_until.r for m in team.machines):
        return list(team.machines)
    if scale.unit is None:
        options.note(
            f"{name}: the times name no unit, so took them in {team.unit} as the busy times are"
        )
        return list(team.machines)
    factor = scale.factor(team.unit, f"the machines' busy times from {team.unit}")
    return [Machine(m.name, m.speed, busy_until=m.busy_until * factor) for m in team.machines]


def _speeds(records: Records, names: list[str]) -> list[Fraction]:
    """A speed may be a plain number, `150%` or `1.5x`."""
    if not records.layout.values:
        return [Fraction(1)] * len(names)
    (column,) = records.layout.values
    cells = records.rows.column(column)
    bare = [cell.rstrip("%x× ") if isinstance(cell, str) else cell for cell in cells]
    mark = records.mark(bare, ([cell] for cell in bare))
    percents = ["%" in str(records.heading(column)) or str(cell).endswith("%") for cell in cells]
    if any(percents) and not all(percents):
        records.fault(
            percents.index(False), "other speeds are in percent, and this one is not", column
        )
    speeds = []
    for k, number in enumerate(bare):
        try:
            speed, unit = quantity(number, mark)
            if unit:
                raise FpmspError(f"{brief(cells[k])} is a time, not a speed")
            speed = speed / 100 if percents[0] else speed
            speeds.append(positive(speed, f"the speed of machine {brief(names[k])}"))
        except FpmspError as error:
            records.fault(k, error, column)
    return speeds


def _busy_columns(records: Records, spare: dict[int, headings.Heading]) -> list[int]:
    """The one column that says when machines are free, or the two or three of its estimates."""

    def holds_times(column: int) -> bool:
        heading, cells = records.heading(column), records.rows.column(column)
        return any(is_quantity(cell) and "%" not in f"{cell}{heading}" for cell in cells)

    found = [column for column, title in spare.items() if headings.is_rule(title, "busy")]
    unusable = [c for c in found if {"busy", "until"} - {*spare[c]} and not holds_times(c)]
    for column in unusable:
        if not {*records.rows.column(column)} <= known.NOTHING:
            records.note(
                f"the plan ignores {records.titles([column])}, as it holds no lengths of time"
            )
    found = [column for column in found if column not in unusable]
    if len(found) < 2:
        return found
    titles = [[w for w in spare[c] if w in known.ESTIMATE] for c in found]
    points = [found[own[0]] for own in headings.points(titles) if len(own) == 1]
    if sorted(points) != found:
        raise FpmspError(f"{records.titles(found)} may all hold the busy times; keep one of them")
    return points


def _busy_times(records: Records, busy: list[int]) -> tuple[list[TFN], str | None]:
    quiet = evolve(records, layout=records.layout._replace(guessed=False))
    (points,), scale = read_times(quiet, [busy], blanks=known.NOTHING | {"now"}, noun="machine")
    if any(":" in text for text in records.texts(busy[0])):
        records.note(
            f"took {records.titles(busy)} as time from the plan's start, not as time of day"
        )
    starts = []
    for k, row in enumerate(zip(*points, strict=True)):
        try:
            if len({value is None for value in row}) > 1:
                raise FpmspError("the busy time has only some of its estimates")
            starts.append(TFN(*(value or 0 for value in row)))
            if starts[-1].p < 0:
                raise FpmspError(f"the busy time must be at least 0, got {starts[-1]}")
        except FpmspError as error:
            records.fault(k, error, busy[0])
    return starts, scale.unit
