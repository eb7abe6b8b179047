"""What the charts of a schedule show, whatever draws them."""

from collections.abc import Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import pairwise
from typing import NamedTuple

from fpmsp_core.analysis.timetable import moments
from fpmsp_core.model.job import Machine
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.report import wording
from fpmsp_core.report.blocks import Bars

MAX_LANES = 60
_MAX_PIECES = 120  # in one lane; more would be too thin to tell apart


class Piece(NamedTuple):
    """A job, or a run of jobs, at its most likely times."""

    label: str
    start: float
    finish: float


def shown_machines(schedule: Schedule, most: int) -> Sequence[Machine]:
    """All machines; or those that rank last or could finish last, in the instance's order."""
    machines, times = schedule.instance.machines, schedule.completion_times
    if len(machines) <= most:
        return machines
    chosen = {max(times, key=lambda name: schedule.instance.ranking(times[name]))}
    chosen.update(
        nlargest(most - 1, (n for n in times if n not in chosen), key=lambda n: times[n].r)
    )
    return [machine for machine in machines if machine.name in chosen]


def omission(schedule: Schedule, shown: Sequence[Machine]) -> str:
    """A sentence on the machines that are not shown, if there are any."""
    total = len(schedule.instance.machines)
    if len(shown) == total:
        return ""
    return f"Shown: {len(shown)} of {total:,} machines, those at most risk of finishing last."


def pieces(schedule: Schedule, machine: Machine) -> list[Piece]:
    """A machine's jobs in running order, merged into runs if there are very many."""
    jobs, (_, likely, _) = schedule.jobs_by_machine[machine.name], moments(schedule, machine)
    cuts = [*range(0, len(jobs), -(-len(jobs) // _MAX_PIECES) or 1), len(jobs)]
    return [
        Piece(jobs[a].name if b == a + 1 else wording.count(b - a, "job"), likely[a], likely[b])
        for a, b in pairwise(cuts)
    ]


def horizon(bars: Bars) -> Fraction:
    """The end of the time axis. A marker far beyond the plan is left off, not to crush it."""
    end = max(bars.schedule.worst_case, bars.axis)
    if bars.marker is not None and (bars.marker.time <= 3 * end or not end):
        end = max(end, bars.marker.time)
    return end or Fraction(1)


def busy(machine: Machine, end: Fraction) -> Fraction:
    """Until when a machine is most likely busy with earlier work, as far as the axis goes."""
    return min(machine.busy_until.q, end)
