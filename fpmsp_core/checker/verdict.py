"""Checks a result in exact arithmetic, with no solver.

Both arguments suppose a schedule whose objective is below the bound, and reach a contradiction.
Every ranked time is a whole number of grains (their greatest common divisor): the job's size.
In such a schedule, a machine holds fewer than bound * speed / grain of them: its capacity.
"""

from collections import Counter
from fractions import Fraction
from math import ceil, gcd, lcm

from attrs import frozen

from fpmsp_core.model.certificate import Certificate
from fpmsp_core.model.checks import of_type
from fpmsp_core.model.errors import VerificationError
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.numbers import show
from fpmsp_core.model.result import Result

# The knapsack table is capped, so that no certificate can exhaust time or memory.
MAX_CAPACITY = 2_000_000
MAX_CELLS = 100_000_000


@frozen
class Verdict:
    """What `verify` established. `str` says it in words.

    Attributes:
        objective: The objective, recomputed from the instance and the assignment.
        certified_bound: The checker has proved that no schedule is below this.
        unverified_bound: A higher bound that the result claims from exhaustive search, if any.
    """

    objective: Fraction
    certified_bound: Fraction
    unverified_bound: Fraction | None

    @property
    def certified_optimal(self) -> bool:
        """Whether the certificate alone proves that no schedule is better."""
        return self.certified_bound == self.objective

    def __str__(self) -> str:
        text = (
            f"The schedule is valid and its objective is {show(self.objective)}. "
            f"Certified: no schedule is below {show(self.certified_bound)}"
        )
        if self.certified_optimal:
            return f"{text}, so this one is optimal."
        if self.unverified_bound is None:
            return f"{text}."
        return (
            f"{text}. Not verified: the claimed bound of {show(self.unverified_bound)} "
            "rests on exhaustive search alone."
        )


def verify(result: Result) -> Verdict:
    """Recompute a result's objective and check its certificate.

    Raises:
        VerificationError: A claim is false, or the certificate does not prove its bound.
    """
    schedule = of_type(result, Result, "result").schedule
    instance, claimed, certified = schedule.instance, result.lower_bound, result.certificate.bound
    ranks = [instance.ranking(job.time) for job in instance.jobs]
    denominator = lcm(*{rank.denominator for rank in ranks})
    scaled = [rank.numerator * (denominator // rank.denominator) for rank in ranks]
    common = gcd(*scaled) or 1
    sizes, grain = [value // common for value in scaled], Fraction(common, denominator)

    loads = [0] * len(instance.machines)
    for j, i in enumerate(schedule.machine_indices):
        loads[i] += sizes[j]
    objective = max(loads[i] * grain / m.speed for i, m in enumerate(instance.machines))

    if objective != result.objective:
        raise VerificationError(f"the objective is {show(objective)}, not {show(result.objective)}")
    if result.stop_reason == "optimal" and claimed != objective:
        raise VerificationError(f"the result stopped as optimal with a bound of {show(claimed)}")
    if claimed < certified or result.searched != (claimed != certified):
        raise VerificationError(
            f"the lower bound {show(claimed)} does not agree with the certificate's bound "
            f"{show(certified)}, given searched={result.searched}"
        )
    if certified and not _proves(result.certificate, instance, sizes, grain):
        raise VerificationError(f"the certificate does not prove its bound {show(certified)}")
    return Verdict(objective, certified, claimed if result.searched else None)


def _proves(
    certificate: Certificate, instance: Instance, sizes: list[int], grain: Fraction
) -> bool:
    capacities = [ceil(certificate.bound * m.speed / grain) - 1 for m in instance.machines]
    if certificate.weights:
        return _too_heavy(sizes, capacities, certificate.weights, certificate.divisor)
    return _too_crowded(sizes, capacities, certificate.jobs, certificate.machines)


def _too_crowded(sizes: list[int], capacities: list[int], jobs: int, machines: int) -> bool:
    """However the `jobs` longest jobs are shared, the `machines` that take the most take `held`.

    Those are at best the shortest of these jobs, on the largest machines.
    """
    if jobs > len(sizes) or machines > len(capacities):
        return False
    each, extra = divmod(jobs, len(capacities))
    held = each * machines + min(extra, machines)
    longest = sorted(sizes, reverse=True)[:jobs]
    return sum(longest[jobs - held :]) > sum(sorted(capacities, reverse=True)[:machines])


def _too_heavy(
    sizes: list[int], capacities: list[int], weights: tuple[int, ...], divisor: int
) -> bool:
    """The jobs outweigh what the machines could carry, even if each had its pick of them all.

    Jobs that fit a capacity still fit it when both are divided and rounded down.
    """
    if len(weights) != len(sizes):
        return False
    rooms = [capacity // divisor for capacity in capacities]
    most = max(rooms)
    kinds = Counter((sizes[j] // divisor, weight) for j, weight in enumerate(weights) if weight)
    free = sum(weight * count for (size, weight), count in kinds.items() if size == 0)
    items = [
        (size, weight)
        for (size, weight), count in kinds.items()
        if size
        for _ in range(min(count, most // size))
    ]
    if most > MAX_CAPACITY or len(items) * most > MAX_CELLS:
        raise VerificationError(
            f"the certificate is too large to check: {len(items)} jobs by a capacity of {most}"
        )
    best = [free] * (most + 1)  # best[c] is the most weight that fits in capacity c
    for size, weight in items:
        best[size:] = [
            without if without > rest + weight else rest + weight
            for without, rest in zip(best[size:], best, strict=False)
        ]
    return sum(weights) > sum(best[room] for room in rooms)
