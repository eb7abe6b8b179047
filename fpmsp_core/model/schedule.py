"""Which machine does each job, and what follows from that (Eqs. 2 to 4)."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from reprlib import repr as brief
from types import MappingProxyType

from attrs import frozen

from fpmsp_core.model.checks import of_type, sequence
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.instance import Instance, binding_bundles, job_terms, machine_classes
from fpmsp_core.model.job import NO_TIME, Job, Machine, pace
from fpmsp_core.model.numbers import Number, exact, whole
from fpmsp_core.model.rules import no_such_machine
from fpmsp_core.model.terms import Terms
from fpmsp_core.model.tfn import TFN

_RULE = "each job must be on exactly one machine"


@frozen(init=False, repr=False, order=False)  # mypy assumes an order unless told
class Schedule:
    """An instance with each job on exactly one machine, as its rules allow.

    `machine_indices[j]` is the position in `instance.machines` of the machine that does job j.
    A machine does its jobs in the instance's order; no figure depends on that order.
    """

    instance: Instance
    machine_indices: tuple[int, ...]

    def __init__(self, instance: Instance, machine_indices: Iterable[int]) -> None:
        jobs = of_type(instance, Instance, "instance").jobs
        indices = list(sequence(machine_indices, "machine_indices"))
        if len(indices) != len(jobs):
            raise FpmspError(f"{_RULE}, got {len(indices)} indices for {len(jobs)} jobs")
        count = len(instance.machines)
        is_plain = set(map(type, indices)) == {int} and 0 <= min(indices) <= max(indices) < count
        for j, index in enumerate(() if is_plain else indices):
            what = f"the machine index of job {jobs[j].name!r}"
            indices[j] = whole(index, what)
            if index >= count:
                raise FpmspError(f"{what} must be below {count}, got {index}")
        _check_rules(instance, indices)
        self.__attrs_init__(instance, tuple(indices))

    @classmethod
    def from_assignment(cls, instance: Instance, assignment: Mapping[str, str]) -> "Schedule":
        """Build from job name → machine name."""
        return cls(instance, _indices(instance, of_type(assignment, Mapping, "assignment").items()))

    @classmethod
    def from_groups(cls, instance: Instance, groups: Mapping[str, Iterable[str]]) -> "Schedule":
        """Build from machine name → job names. An idle machine may be left out."""
        known = {machine.name for machine in of_type(instance, Instance, "instance").machines}
        pairs = []
        for machine, jobs in of_type(groups, Mapping, "groups").items():
            if machine not in known:
                raise FpmspError(f"the instance has {no_such_machine(machine, known)}")
            if isinstance(jobs, str) or not isinstance(jobs, Iterable):
                raise FpmspError(f"machine {machine!r} needs a list of jobs, got {brief(jobs)}")
            pairs += [(job, machine) for job in jobs]
        return cls(instance, _indices(instance, pairs))

    @classmethod
    def from_matrix(cls, instance: Instance, matrix: Iterable[Iterable[int]]) -> "Schedule":
        """Build from the paper's 0/1 matrix: a row for each machine, a column for each job."""
        jobs, machines = of_type(instance, Instance, "instance").jobs, instance.machines
        rows = [sequence(row, "a matrix row") for row in sequence(matrix, "the matrix")]
        if [len(row) for row in rows] != [len(jobs)] * len(machines):
            raise FpmspError(
                f"the matrix needs {len(machines)} rows of {len(jobs)} entries, "
                f"got rows of {brief([len(row) for row in rows])}"
            )
        pairs = []
        for machine, row in zip(machines, rows, strict=True):
            for job, entry in zip(jobs, row, strict=True):
                if entry not in (0, 1):
                    raise FpmspError(f"a matrix entry must be 0 or 1, got {brief(entry)}")
                if entry:
                    pairs.append((job.name, machine.name))
        return cls(instance, _indices(instance, pairs))

    def to_matrix(self) -> tuple[tuple[int, ...], ...]:
        """The paper's 0/1 matrix: a row for each machine, a column for each job."""
        return tuple(
            tuple(int(index == i) for index in self.machine_indices)
            for i in range(len(self.instance.machines))
        )

    @cached_property
    def assignment(self) -> Mapping[str, str]:
        """Job name → machine name, read-only."""
        jobs, machines = self.instance.jobs, self.instance.machines
        return MappingProxyType(
            {jobs[j].name: machines[i].name for j, i in enumerate(self.machine_indices)}
        )

    @cached_property
    def jobs_by_machine(self) -> Mapping[str, tuple[Job, ...]]:
        """Machine name → its jobs in running order, read-only."""
        job, pairs = (
            self.instance.jobs.__getitem__,
            zip(self.instance.machines, self._held, strict=True),
        )
        return MappingProxyType({machine.name: tuple(map(job, held)) for machine, held in pairs})

    @cached_property
    def completion_times(self) -> Mapping[str, TFN]:
        """Machine name → when it finishes (Eq. 2), or 0 if it has no job; read-only."""
        terms = self._terms
        return MappingProxyType(
            {
                m.name: terms[m.name].total() if m.name in terms else NO_TIME
                for m in self.instance.machines
            }
        )

    @cached_property
    def _held(self) -> list[list[int]]:
        held: list[list[int]] = [[] for _ in self.instance.machines]
        for j, i in enumerate(self.machine_indices):
            held[i].append(j)
        return held

    @cached_property
    def _terms(self) -> dict[str, Terms]:
        jobs, has_rules = self.instance.jobs, binding_bundles(self.instance) is not None

        def of(machine: Machine, held: list[int]) -> Terms:
            if has_rules and (machine.busy_until.r or any(jobs[j].machine_times for j in held)):
                return Terms.of([*(jobs[j].time_on(machine) for j in held), machine.busy_until])
            p, q, r, unit = job_terms(self.instance).pick(held, pace(machine))
            return Terms([*p, 0], [*q, 0], [*r, 0], unit)

        pairs = zip(self.instance.machines, self._held, strict=True)
        return {machine.name: of(machine, held) for machine, held in pairs if held}

    @cached_property
    def makespan(self) -> TFN:
        """The top-ranked completion time (Eq. 3). Ties go to the larger r, then q, then p."""
        rank = self.instance.ranking
        return max(self.completion_times.values(), key=lambda c: (rank(c), c.r, c.q, c.p))

    @property
    def objective(self) -> Fraction:
        """The rank of the makespan, which the solvers minimise (Eq. 4)."""
        return self.instance.ranking(self.makespan)

    @property
    def best_case(self) -> Fraction:
        """When the last machine finishes if every job takes its shortest time."""
        return max(c.p for c in self.completion_times.values())

    @property
    def worst_case(self) -> Fraction:
        """When the last machine finishes if every job takes its longest time."""
        return max(c.r for c in self.completion_times.values())

    def possibility(self, deadline: Number) -> Fraction:
        """How plausible it is that all machines finish by the deadline, from 0 to 1."""
        time = exact(deadline, "the deadline")
        return min(
            Fraction(1) if time >= c.q else c.membership(time)
            for c in self.completion_times.values()
        )

    def necessity(self, deadline: Number) -> Fraction:
        """How certain that is: 1 minus the possibility that some machine is late."""
        time = exact(deadline, "the deadline")
        return min(_necessity(c, time) for c in self.completion_times.values())

    def __repr__(self) -> str:
        size = f"{len(self.machine_indices)} jobs on {len(self.instance.machines)} machines"
        return f"<Schedule of {size}, makespan {self.makespan}>"


def machine_terms(schedule: Schedule) -> Mapping[str, Terms]:
    """For each machine with a job: the times of its jobs there, in order, then its busy time."""
    return schedule._terms


def distinct(schedules: Sequence[Schedule]) -> list[Schedule]:
    """The first of each set of one instance's schedules that differ only by swapping machines.

    Machines can swap if neither speed nor a rule tells them apart.
    """
    classes = machine_classes(schedules[0].instance) if schedules else []
    shapes: dict[tuple[tuple[int, int], ...], Schedule] = {}
    for schedule in schedules:
        firsts: dict[int, int] = {}  # a machine is known by its class and its first job
        pairs = enumerate(schedule.machine_indices)
        shapes.setdefault(tuple((classes[i], firsts.setdefault(i, j)) for j, i in pairs), schedule)
    return list(shapes.values())


def _check_rules(instance: Instance, indices: list[int]) -> None:
    jobs, machines = instance.jobs, instance.machines
    for (first, *others), allowed in binding_bundles(instance) or ():
        machine = machines[indices[first]]
        for j in others:
            if indices[j] != indices[first]:
                raise FpmspError(
                    f"group {jobs[j].group!r} must share a machine, got job {jobs[first].name!r} "
                    f"on {machine.name!r} and job {jobs[j].name!r} on {machines[indices[j]].name!r}"
                )
        if indices[first] not in allowed:
            for j in first, *others:
                jobs[j].time_on(machine)  # raises for a job that may not go there


def _necessity(completion: TFN, deadline: Fraction) -> Fraction:
    if deadline >= completion.r:
        return Fraction(1)
    return Fraction(0) if deadline < completion.q else 1 - completion.membership(deadline)


def _indices(instance: Instance, pairs: Iterable[tuple[str, str]]) -> list[int]:
    """Turn (job name, machine name) pairs into a machine index for each job."""
    jobs = {job.name for job in of_type(instance, Instance, "instance").jobs}
    machines = {machine.name: i for i, machine in enumerate(instance.machines)}
    placed: dict[str, int] = {}
    for job, machine in pairs:
        if not isinstance(job, str) or job not in jobs:
            raise FpmspError(f"the instance has no job {brief(job)}")
        if not isinstance(machine, str) or machine not in machines:
            raise FpmspError(f"the instance has {no_such_machine(machine, machines)}")
        if job in placed:
            raise FpmspError(f"{_RULE}, got job {job!r} twice")
        placed[job] = machines[machine]
    for member in instance.jobs:
        if member.name not in placed:
            raise FpmspError(f"{_RULE}, got job {member.name!r} on none")
    return [placed[member.name] for member in instance.jobs]
