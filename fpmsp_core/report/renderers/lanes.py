"""What the charts of a schedule show, whatever draws them."""

from collections.abc import Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import pairwise
from typing import NamedTuple

from fpmsp_core.analysis.timetable import moments
from fpmsp_core.forecasting.finish import outlook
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


def shown_machines(bars: Bars, most: int) -> Sequence[Machine]:
    """All machines; or those likeliest to be last, in the instance's order."""
    machines, times = bars.schedule.instance.machines, bars.schedule.completion_times
    if len(machines) <= most:
        return machines
    chances = dict.fromkeys(times, 0.0)
    if any(time.p != time.r for time in times.values()):
        from fpmsp_core.forecasting.drivers import last_chances  # loads NumPy

        chances = last_chances(bars.outlook or outlook(bars.schedule))
    chosen = set(nlargest(most, times, key=lambda name: (chances[name], times[name].r)))
    return [machine for machine in machines if machine.name in chosen]


def omission(schedule: Schedule, shown: Sequence[Machine]) -> str:
    """A sentence on the machines that are not shown, if there are any."""
    total = len(schedule.instance.machines)
    if len(shown) == total:
        return ""
    return f"Shown: {len(shown)} of {total:,} machines, those likeliest to finish last."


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
