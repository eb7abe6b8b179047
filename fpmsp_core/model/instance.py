"""Jobs, machines, and the problem of sharing the one among the other (Section 3)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from attrs import frozen

from fpmsp_core.model.checks import of_type, sequence, valid_name
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.numbers import Number, positive, total
from fpmsp_core.model.ranking import SIGNED_DISTANCE, Ranking
from fpmsp_core.model.tfn import TFN


@frozen(init=False)
class Machine:
    """Something or someone that does one job at a time. Speed 2 takes half the time of speed 1."""

    name: str
    speed: Fraction

    def __init__(self, name: str, speed: Number = 1) -> None:
        self.__attrs_init__(
            valid_name(name, "a machine's name"), positive(speed, f"the speed of machine {name!r}")
        )


@frozen
class Job:
    """A piece of work, with the time that it takes at speed 1."""

    name: str
    time: TFN

    def __attrs_post_init__(self) -> None:
        valid_name(self.name, "a job's name")
        of_type(self.time, TFN, f"the time of job {self.name!r}")
        if self.time.p < 0:
            raise FpmspError(f"the time of job {self.name!r} must be at least 0, got {self.time}")

    def time_on(self, machine: Machine) -> TFN:
        """The time that the job takes on a machine (Eq. 1)."""
        return self.time / machine.speed


@frozen(init=False)
class Instance:
    """Any number of jobs, at least one machine, and the ranking that compares finishing times.

    No two jobs share a name, nor do two machines.
    """

    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    ranking: Ranking

    def __init__(
        self, jobs: Iterable[Job], machines: Iterable[Machine], ranking: Ranking = SIGNED_DISTANCE
    ) -> None:
        self.__attrs_init__(
            sequence(jobs, "jobs"),
            sequence(machines, "machines"),
            of_type(ranking, Ranking, "ranking"),
        )
        _check_members(self.jobs, Job, "job")
        _check_members(self.machines, Machine, "machine")
        if not self.machines:
            raise FpmspError("an instance needs at least one machine, got none")

    @property
    def ideal(self) -> Fraction:
        """Total ranked work over total speed: the objective if jobs could be split freely."""
        return self.ranking(work_of(self.jobs)) / total(m.speed for m in self.machines)


def work_of(jobs: Sequence[Job]) -> TFN:
    """The time that these jobs take together at speed 1."""
    times = [job.time for job in jobs]
    return TFN(total(t.p for t in times), total(t.q for t in times), total(t.r for t in times))


def _check_members(members: Iterable[Job | Machine], kind: type, noun: str) -> None:
    seen = set()
    for member in members:
        name = of_type(member, kind, f"each {noun}").name
        if name in seen:
            raise FpmspError(f"{noun} names must be unique, got {name!r} twice")
        seen.add(name)
