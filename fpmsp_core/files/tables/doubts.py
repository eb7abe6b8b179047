"""Notes on a table of jobs that was read, but may not mean what the planner thinks."""

from itertools import pairwise
from reprlib import repr as brief

from fpmsp_core.files.options import option
from fpmsp_core.files.quantities import is_quantity, triple
from fpmsp_core.files.tables.records import Records
from fpmsp_core.files.tables.table import Row
from fpmsp_core.files.tables.totals import adds_up, sounds_like_summary
from fpmsp_core.model.job import Job, sum_of


def note_doubts(records: Records, rows: list[Row], jobs: list[Job]) -> None:
    """Point out columns that are ignored, and jobs that may be summaries of others."""
    layout = records.layout
    records.warn_of_unhonoured(rows)
    suspects = sorted(_suspects(records, rows, jobs))
    if suspects:
        listed = [f"{brief(jobs[k].name)} ({records.table.place(rows[k])})" for k in suspects[:5]]
        more = ", and more" * (len(suspects) > len(listed))
        records.note(f"planned as work, but perhaps a summary: {', '.join(listed)}{more}")
    used = layout.names + layout.values
    spare = [c for c in rows[0].filled if c not in used and is_quantity(rows[0].at(c))]
    if len(layout.values) == 1 and len(spare) > 1 and not triple(rows[0].at(layout.values[0])):
        records.note(
            f"took {records.titles(layout.values)} as each job's one time, and ignored "
            f"{records.titles(spare[:5])}; "
            f"{option('columns', ['NAME', 'P', 'Q', 'R'])} reads three estimates"
        )


def _suspects(records: Records, rows: list[Row], jobs: list[Job]) -> set[int]:
    """Jobs named like a summary, numbered 1 above a 1.1, or last and as long as all the rest."""
    found = {k for k, job in enumerate(jobs) if sounds_like_summary(job.name)}
    for column in records.layout.names:
        labels = pairwise(str(row.at(column)) for row in rows)
        found |= {k for k, (label, below) in enumerate(labels) if below == f"{label}.1"}
    if len(jobs) > 3:
        last, rest = jobs[-1].time, sum_of([job.time for job in jobs[:-1]])
        if adds_up((last.p, last.q, last.r), (rest.p, rest.q, rest.r)):
            found.add(len(jobs) - 1)
    return found
