"""Measured times, and the estimates that they give."""

from collections.abc import Iterable
from fractions import Fraction
from reprlib import repr as brief

from attrs import define, field

from fpmsp_core.files import limits
from fpmsp_core.files.options import Calendar, Note
from fpmsp_core.files.quantities import ratio
from fpmsp_core.model.checks import valid_name
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.numbers import non_negative
from fpmsp_core.model.tfn import TFN


@define
class History:
    """How long jobs took.

    Attributes:
        unit: That of all times, if it is known.
        times: Each job's durations; none for a job that was listed without one.
        skipped: What a test took when it was skipped. That says nothing of running it, so it
            counts only for a test that never ran.
    """

    unit: str | None = None
    times: dict[str, list[Fraction]] = field(factory=dict)
    skipped: dict[str, Fraction] = field(factory=dict)

    def add(self, name: str, times: Iterable[Fraction]) -> None:
        """Record a job, with any durations."""
        kept = self.times.setdefault(valid_name(name, "a job's name"), [])
        kept.extend(non_negative(time, f"the time of job {name!r}") for time in times)
        limits.at_most(len(self.times), limits.MAX_JOBS, "jobs")

    def extend(self, other: "History", calendar: Calendar) -> None:
        """Take in another history. One with no unit is taken to share the other's."""
        self.unit, factor = self.unit or other.unit, Fraction(1)
        if other.unit not in (None, self.unit):
            try:
                factor = ratio(str(other.unit), str(self.unit), calendar)
            except FpmspError as error:
                raise FpmspError(
                    f"its times are in {other.unit}, and earlier ones in {self.unit}: {error}"
                ) from None
        for name, times in other.times.items():
            self.add(name, times if factor == 1 else (time * factor for time in times))
        for name, time in other.skipped.items():
            self.skipped[name] = max(time * factor, self.skipped.get(name, time * factor))

    def estimates(self, names: Iterable[str], note: Note) -> dict[str, TFN]:
        """An estimate for each of these jobs. One that was never timed gets the median job's."""
        limits.check_denominators((t for times in self.times.values() for t in times), "times")
        known = {name: TFN.crisp(time) for name, time in self.skipped.items()}
        timed = {name: TFN.from_samples(times) for name, times in self.times.items() if times}
        known |= timed
        if not known:
            raise FpmspError("no job has a measured time")
        wanted = dict.fromkeys(names)
        if new := [name for name in wanted if name not in known]:
            # A time of 0 is one too short to measure, and would make new jobs seem free.
            pool = [time for time in timed.values() if time.r] or list(known.values())
            typical = sorted(pool, key=lambda t: (t.centroid, t.p, t.q))[(len(pool) - 1) // 2]
            note(f"no measured time for {some(new)}; took that of the median job, {typical}")
            known |= dict.fromkeys(new, typical)
        return {name: known[name] for name in wanted}


def some(names: list[str]) -> str:
    """The first of these names, and how many follow."""
    first = repr(names[0]) if len(names[0]) <= 200 else brief(names[0])
    return first + f" and {len(names) - 1:,} more" * (len(names) > 1)
