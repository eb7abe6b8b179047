"""Tables in which a time depends on the machine: a column for each, or a row for each job on it."""

import re
from collections.abc import Iterator, Sequence
from reprlib import repr as brief

from fpmsp_core.files import limits
from fpmsp_core.files.options import Team
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables import vocabulary as known
from fpmsp_core.files.tables.columns import times
from fpmsp_core.files.tables.evidence import POINTS, Evidence, Proposal
from fpmsp_core.files.tables.layout import WIDEST
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.rules import asked_column, machine_finder
from fpmsp_core.files.tables.table import Cell
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Machine
from fpmsp_core.model.rules import no_such_machine


def times_or_matrix(seen: Evidence, team: Team | None) -> Iterator[Proposal]:
    """The proposals of `times`, and that of a column for each machine."""
    proposals = list(times(seen))
    free = seen.free
    if team is None:
        is_plain = not any(
            proposal.values[1:] == () and proposal.values[0] in free and not proposal.guessed
            for proposal in proposals
        )
        if seen.header and len(free) > 1 and is_plain:
            hinted = all(
                known.MACHINE & {*seen.titles[c]} or re.fullmatch(r"m\d+", "".join(seen.titles[c]))
                for c in free
            )
            score = POINTS.known_machines if hinted else POINTS.matrix
            yield Proposal(score + seen.worth(free), tuple(free), guessed=True, is_matrix=True)
        yield from proposals
        return
    names = [machine.name for machine in team.machines]
    find = machine_finder(names)
    sure = [c for c, cell in enumerate(seen.header) if any(map(find, _spellings(cell)))]
    near = [
        c
        for c in free
        if sure
        and c not in sure
        and "?"
        in no_such_machine(_spellings(seen.header[c] if c < len(seen.header) else "")[-1], names)[
            -1
        ]
    ]
    if len(sure + near) > 1 and not seen.numeric.isdisjoint(sure):
        score = POINTS.known_machines + seen.worth([c for c in sure if c in seen.numeric])
        yield Proposal(score, tuple(sorted(sure + near)), is_matrix=True)
        # Under the names of machines, only three ordered estimates with known headings compete.
        proposals = [
            proposal
            for proposal in proposals
            if {*sure}.isdisjoint(proposal.values)
            or (
                len(proposal.values) == 3
                and not proposal.guessed
                and seen.ordered(proposal.values) == 1
            )
        ]
    yield from proposals


def matrix_machines(records: Records, team: Team | None) -> list[str]:
    """The machine of each column of a matrix."""
    limits.at_most(len(records.table.rows.cells[records.layout.start - 1]), WIDEST, "columns")
    spellings = [_spellings(records.heading(column)) for column in records.layout.values]
    place = records.table.place(records.table.rows.numbers[records.layout.start - 1])
    if team is None:
        found = [own[1] for own in spellings]
    else:
        names = [machine.name for machine in team.machines]
        find = machine_finder(names)
        found = [next(filter(None, map(find, own)), "") for own in spellings]
        for name, own in zip(found, spellings, strict=True):
            if not name:
                records.faults.add(place, f"there is {no_such_machine(own[-1], names)}")
    for k, name in enumerate(found):
        if name and name in found[:k]:
            records.faults.add(place, f"machine {brief(name)} has more than one column")
    records.faults.check()
    return found


def _spellings(cell: Cell) -> list[str]:
    """A heading; the same without its unit, as in `Lathe (h)`; and without a word for time."""
    text = str(cell)[:500]
    match = re.fullmatch(r"(.*\S) ?[(\[]([^(\[]+)[)\]]", text)
    bare = match[1] if match and headings.is_unit(match[2]) else text
    words = [w for w in re.split("[ _]", bare) if w.lower() not in known.TIME | {"on"}]
    return [text, bare, " ".join(words)]


def machine_column(records: Records) -> int | None:
    """The column of machines, if the table has a row for each job and machine.

    It has if no column of names tells the rows apart, but a job's name and this column do.
    """
    team, names = records.options.team, records.layout.names
    spare = {c: title for c, title in records.spare_headings().items() if c not in names[:1]}
    headed = [
        c for c, title in spare.items() if (known.MACHINE | known.OWNER) - known.JOB & {*title}
    ]
    find = machine_finder(machine.name for machine in (team.machines if team else ()))
    early = records.rows[:20]
    matching = [c for c in spare if all(find(str(cell)) for cell in early.column(c))]
    for column in dict.fromkeys(
        [asked_column(records, "only"), *headed, *matching] if names else ()
    ):
        if column is None:
            continue
        machines = records.texts(column)
        jobs = [
            [a for a, b in zip(records.texts(c), machines, strict=True) if b]
            for c in names
            if c != column
        ]
        pairs = set(zip(jobs[0], filter(None, machines), strict=True)) if jobs else set()
        if (
            jobs
            and all(len(set(own)) < len(own) for own in jobs)
            and 2 * len(pairs) > len(jobs[0])
            and len(pairs) > len(set(jobs[0]))
        ):
            return column
    return None


def row_machines(records: Records, column: int, team: Team | None) -> list[str]:
    """The machine of each row."""
    texts = records.texts(column)
    names = (
        [m.name for m in team.machines]
        if team
        else list({t.casefold(): t for t in reversed(texts) if t}.values())
    )
    find = machine_finder(names)
    for k, text in enumerate(texts):
        if not find(text):
            fault = f"there is {no_such_machine(text, names)}" if text else "the machine is missing"
            records.fault(k, fault, column)
    return [find(text) or "" for text in texts]


def own_team(names: Sequence[str]) -> Team:
    """The machines that a table names, in its order."""
    distinct = list(dict.fromkeys(filter(None, names)))
    limits.at_most(len(distinct), limits.MAX_MACHINES, "machines")
    if not distinct:
        raise FpmspError("it lists no machines")
    return Team([Machine(name) for name in distinct])
