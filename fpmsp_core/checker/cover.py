"""The cover rule: weigh the jobs, list the loads that a schedule could use, and try them.

Let the machines' heaviest loads weigh `spare` more than the jobs do. In any schedule, the loads
then fall short of the heaviest by exactly `spare` in all. If that is negative there is no schedule;
if it is small, few loads are possible. Jobs of weight 0 are left out, which only makes it easier.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fpmsp_core.checker.case import Case
from fpmsp_core.checker.loads import Item, Loads
from fpmsp_core.checker.meter import Meter


class _Load(NamedTuple):
    """How far it falls short of the heaviest, the kind of machine, and the jobs."""

    short: int
    kind: int
    jobs: tuple[int, ...]


class _Node(NamedTuple):
    """What is left after a load: other loads (a bit for each), jobs, machines and spare weight."""

    taken: int
    alive: int
    jobs: list[int]
    free: list[int]
    spare: int


def find_cover(case: Case, weights: Sequence[int], meter: Meter) -> dict[int, int] | None:
    """A machine for each job that has weight, so that all fit; None if there is no such choice."""
    jobs = [job for job in case.rows if weights[job]]
    items: list[list[Item]] = [[] for _ in case.rooms]
    for job in jobs:
        meter.spend(1 + len(case.rows[job]))
        for i, size in case.rows[job].items():
            items[i].append(Item(job, size, weights[job]))
    alike: dict[tuple[int, tuple[Item, ...]], list[int]] = {}
    for i, room in enumerate(case.rooms):
        alike.setdefault((room, tuple(items[i])), []).append(i)
    kinds = list(alike.values())  # machines of a kind can swap their loads
    knapsacks = [Loads(list(held), room, meter) for room, held in alike]
    heaviest = [knapsack.heaviest() for knapsack in knapsacks]
    spare = sum(most * len(kind) for most, kind in zip(heaviest, kinds, strict=True))
    spare -= sum(weights[job] for job in jobs)
    if spare < 0:
        return None

    loads, held = [], 0
    for kind, most in enumerate(heaviest):
        for weight, load in knapsacks[kind].at_least(most - spare):
            loads.append(_Load(most - weight, kind, load))
            held += 2 + len(load) // 8 + (len(jobs) + len(kinds)) // 256
            meter.hold(held)
    loads.sort()
    root = _Node(-1, (1 << len(loads)) - 1, jobs, [len(kind) for kind in kinds], spare)
    found = _Search(loads, root, meter).run(root)
    if found is None:
        return None
    return {job: i for load in found for i in [kinds[load.kind].pop()] for job in load.jobs}


class _Search:
    """Depth-first search for loads that hold each job once, with a machine for each."""

    def __init__(self, loads: list[_Load], root: _Node, meter: Meter) -> None:
        self._loads, self._meter = loads, meter
        self._shorts = [load.short for load in loads]
        of_job = {job: bytearray(len(loads) // 8 + 1) for job in root.jobs}
        of_kind = [bytearray(len(loads) // 8 + 1) for _ in root.free]
        for k, load in enumerate(loads):
            meter.spend(3 + len(load.jobs) // 4)
            for bits in of_kind[load.kind], *map(of_job.__getitem__, load.jobs):
                bits[k >> 3] |= 1 << (k & 7)
        self._of_job = {job: int.from_bytes(bits, "little") for job, bits in of_job.items()}
        self._of_kind = [int.from_bytes(bits, "little") for bits in of_kind]
        self._failures = Counter(root.jobs)  # steers the choice of a job, and no more

    def run(self, root: _Node) -> list[_Load] | None:
        """The loads of a cover, if there is one."""
        path, levels = [root], [self._children(root)]
        while path and path[-1].jobs:
            if (child := next(levels[-1], None)) is None:
                del path[-1], levels[-1]
            else:
                path.append(child)
                levels.append(self._children(child))
                self._meter.hold(len(path) * (len(root.jobs) + len(self._loads) // 64) // 8)
        return [self._loads[node.taken] for node in path[1:]] if path else None

    def _children(self, node: _Node) -> Iterator[_Node]:
        """A job must be in some load, so take each of its loads in turn."""
        cost = 2 + node.alive.bit_length() // 1000  # of four operations on all the bits
        self._meter.spend(3 + cost * len(node.free) // 2)
        if not (alive := self._affordable(node)):
            return
        self._meter.spend(cost * len(node.jobs) // 8)
        of_job, failures = self._of_job, self._failures
        job = min(node.jobs, key=lambda j: ((alive & of_job[j]).bit_count() << 20) // failures[j])
        untried = alive & of_job[job]
        failures[job] += not untried
        while untried:
            k = _lowest(untried)
            untried ^= 1 << k
            short, kind, jobs = self._loads[k]
            self._meter.spend(3 + cost * len(jobs) // 16 + len(node.jobs) // 8)
            free = list(node.free)
            free[kind] -= 1
            clash = 0
            for j in jobs:
                clash |= of_job[j]
            taken = set(jobs)
            left = [j for j in node.jobs if j not in taken]
            yield _Node(k, alive & ~clash, left, free, node.spare - short)

    def _affordable(self, node: _Node) -> int:
        """The loads that are still possible, given that each free machine needs one, if empty."""
        spare, cheapest = node.spare, []
        for bits, count in zip(self._of_kind, node.free, strict=True):
            if count:
                if not (own := node.alive & bits):
                    return 0
                cheapest.append((own, least := self._shorts[_lowest(own)]))
                spare -= least * count
                if spare < 0:
                    return 0
        alive = 0
        for own, least in cheapest:
            alive |= own & (1 << bisect_right(self._shorts, least + spare)) - 1
        return alive


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
