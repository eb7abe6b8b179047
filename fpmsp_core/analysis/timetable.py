"""When each job starts and finishes."""

from fractions import Fraction
from itertools import accumulate
from reprlib import repr as brief

from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.job import Machine
from fpmsp_core.model.numbers import Number, non_negative, show
from fpmsp_core.model.schedule import Schedule, machine_terms

FLOAT_LIMIT = 10**300
"""The greatest time that is safe to turn into a float."""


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


def moments(schedule: Schedule, machine: Machine) -> list[list[float]]:
    """When a machine starts its first job, and then when it finishes each; none if it has no job.

    There is a list for each of p, q and r. Each time is rounded once, from an exact sum.
    """
    if (terms := machine_terms(schedule).get(machine.name)) is None:
        return [[], [], []]
    top, bottom = terms.unit.as_integer_ratio()
    sums = (accumulate(points[:-1], initial=points[-1]) for points in (terms.p, terms.q, terms.r))
    return [[total * top / bottom for total in running] for running in sums]
