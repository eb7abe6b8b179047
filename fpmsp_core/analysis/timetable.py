"""When each job starts and finishes."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, pairwise
from reprlib import repr as brief
from typing import NamedTuple

from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Machine, times_on
from fpmsp_core.model.numbers import Number, as_integers, non_negative, show
from fpmsp_core.model.schedule import Schedule

FLOAT_LIMIT = 10**300
"""The greatest time that is safe to turn into a float."""


class Slot(NamedTuple):
    """A job's place on its machine, from 1. Times are (p, q, r), rounded once from exact sums."""

    job: str
    machine: str
    order: int
    start: tuple[float, float, float]
    finish: tuple[float, float, float]


def check_floats(schedule: Schedule) -> None:
    """Refuse a schedule whose times are too large for tables, charts and sampling."""
    if schedule.worst_case > FLOAT_LIMIT:
        raise FpmspError("the times must be below 1e300 to be used in floating point")


def usable_deadline(deadline: Number) -> Fraction:
    """The same for a deadline, which must also be short enough to save."""
    time = non_negative(deadline, "the deadline")
    if time > FLOAT_LIMIT or time.denominator > 10**500:
        raise FpmspError(f"the deadline is too large or too fine, at {brief(show(time))}")
    return time


def timetable(schedule: Schedule, machines: Iterable[Machine] | None = None) -> Iterator[Slot]:
    """The jobs of all machines, or of these, machine by machine in running order."""
    for machine in schedule.instance.machines if machines is None else machines:
        jobs = schedule.jobs_by_machine[machine.name]
        times, factor = times_on(jobs, machine)
        times.insert(0, machine.busy_until / factor)
        moments = zip(
            _running([time.p for time in times], factor),
            _running([time.q for time in times], factor),
            _running([time.r for time in times], factor),
            strict=True,
        )
        for k, (start, finish) in enumerate(pairwise(moments)):
            yield Slot(jobs[k].name, machine.name, k + 1, start, finish)


def _running(times: list[Fraction], factor: Fraction) -> list[float]:
    scaled, unit = as_integers(times)
    top, bottom = (unit * factor).as_integer_ratio()
    return [total * top / bottom for total in accumulate(scaled)]
