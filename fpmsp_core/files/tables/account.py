"""Says what was read from a table, what was not, and what may not mean what the planner thinks."""

from collections.abc import Iterable, Sequence, Set
from reprlib import repr as brief

from fpmsp_core.files.options import option
from fpmsp_core.files.quantities import is_quantity, parts
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables import vocabulary as known
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import at, filled


def give_account(records: Records, what: str, used: Iterable[int]) -> None:
    """Say in one line what was read from which columns, and which filled ones were not used."""
    columns = list(dict.fromkeys(used))
    unused = unused_columns(records, columns)
    titles = records.titles(columns).replace(
        "column ", "" if not records.layout.header else "column "
    )
    rest = f"; not used: {records.titles(unused)}" if unused else ""
    records.tell(f"read {what} from column{'s' * (len(columns) > 1)} {titles}{rest}")


def counted(count: int, noun: str) -> str:
    """A number with its noun."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def unused_columns(records: Records, used: Iterable[int]) -> list[int]:
    """The other columns that hold anything."""
    rows = records.rows.cells
    spare = set(range(max(map(len, rows), default=0))).difference(used)
    seen = set[int]().union(*map(filled, rows[:100]))
    if not spare <= seen:
        seen.update(c for row in rows for c, cell in enumerate(row) if cell != "")
    return sorted(spare & seen)


def note_ignored(records: Records, used: Sequence[int], only: str | None = None) -> None:
    """Point out filled columns that the model has no place for, or that an option makes a rule."""
    for column, title in records.spare_headings().items():
        lacks = [what for what, words in known.UNHONOURED.items() if words.intersection(title)]
        lacks = [what for what in lacks if only in (None, what)]
        rule = "only" if known.OWNER & {*title} else "group" if known.GROUP & {*title} else None
        if column in used or not (lacks or rule) or {*records.rows.column(column)} <= known.NOTHING:
            continue
        name = records.titles([column])
        for what in lacks:
            records.note(f"{what} are not honoured: the plan ignores {name}")
        if rule and not only:
            heading = str(records.heading(column))
            flag = option(rule, heading if heading.isalnum() else column + 1)
            if {"machine", "assigned", "assignee", "resource"}.intersection(title):
                records.note(
                    f"fixed assignments are not honoured: the plan ignores {name}; "
                    f"{flag} makes it a rule"
                )
            else:
                effect = (
                    "each job to the machines" if rule == "only" else "jobs together by the groups"
                )
                records.tell(f"{name} is not a rule; {flag} keeps {effect} that it names")


def note_doubts(
    records: Records, names: Sequence[str], used: Sequence[int], suspects: Set[int]
) -> None:
    """Point out jobs that may be summaries of others, and numbers that may have been estimates."""
    layout, first = records.layout, records.rows.cells[0]
    if suspects:
        listed = [f"{brief(names[k])} ({records.place(k)})" for k in sorted(suspects)[:5]]
        more = ", and more" * (len(suspects) > len(listed))
        records.note(f"planned as work, but perhaps a summary: {', '.join(listed)}{more}")
    spare = [c for c in filled(first) if c not in (*used, *layout.names) and is_quantity(first[c])]
    if layout.is_matrix and spare:
        records.note(f"ignored {records.titles(spare)}: no machine has such a name")
    spare = [c for c in spare if c and not headings.is_label(headings.words(records.heading(c)))]
    if len(layout.values) == 1 < len(spare) and len(parts(at(first, layout.values[0]))) < 3:
        records.note(
            f"took {records.titles(layout.values)} as each job's one time, and ignored "
            f"{records.titles(spare[:5])}; "
            f"{option('columns', ['NAME', 'P', 'Q', 'R'])} reads three estimates"
        )
    team = records.options.team
    machines = {machine.name for machine in team.machines} if team else set()
    if not layout.is_matrix and sum(records.heading(c) in machines for c in layout.values) == 3:
        records.note(
            f"took {records.titles(layout.values)} as three estimates, though machines have those "
            "names too; for a time on each machine, rename the machines and these columns"
        )
