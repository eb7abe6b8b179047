"""The reduction of a fuzzy instance to integers.

A ranking is linear, so the rank of a machine's completion time is the sum of its parts' ranks.
That leaves a crisp problem: Q||Cmax, or with rules R||Cmax with a head start on each machine.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from fpmsp_core.model.checks import of_type
from fpmsp_core.model.instance import Instance, binding_bundles, job_terms
from fpmsp_core.model.numbers import as_integers
from fpmsp_core.model.ranking import Ranking
from fpmsp_core.model.rules import Bundle
from fpmsp_core.model.terms import Terms
from fpmsp_core.solvers.problem import Problem, ShopProblem


def reduce(instance: Instance) -> Problem:
    """The integer problem whose optimal schedules are the instance's."""
    return _reduce(instance, of_type(instance, Instance, "instance").ranking, None)


def reranked(problem: Problem, ranking: Ranking) -> Problem:
    """The same jobs in the same positions, with the sizes of another ranking."""
    return _reduce(problem.instance, ranking, problem.order)


def _reduce(instance: Instance, ranking: Ranking, order: list[int] | None) -> Problem:
    if (bundles := binding_bundles(instance)) is not None:
        return _with_rules(instance, bundles, ranking, order)
    ranks, rank_unit = _ranks(job_terms(instance), ranking)
    speeds, speed_unit = _coprime([machine.speed for machine in instance.machines])
    order, grain = order or _longest_first(ranks), gcd(*ranks) or 1
    sizes = [ranks[j] // grain for j in order]
    return Problem(instance, sizes, order, speeds, grain * rank_unit / speed_unit)


def _with_rules(
    instance: Instance, bundles: Sequence[Bundle], ranking: Ranking, order: list[int] | None
) -> ShopProblem:
    """A time to which speed does not apply is multiplied by it, so that all loads divide alike."""
    jobs, machines = instance.jobs, instance.machines
    by_speed = not all(job.machine_times for job in jobs)
    speeds, speed_unit = _coprime([m.speed if by_speed else Fraction(1) for m in machines])
    top, bottom = speed_unit.as_integer_ratio()
    times = [job.time for job in jobs] + [machine.busy_until for machine in machines]
    times += [time for job in jobs for _, time in job.machine_times or ()]
    ranks, rank_unit = _ranks(Terms.of(times), ranking)
    rest = iter(ranks[len(jobs) :])
    heads = [next(rest) * speed * top for speed in speeds]
    tables = [{name: next(rest) for name, _ in job.machine_times or ()} for job in jobs]

    def size_on(j: int, i: int) -> int:
        return tables[j][machines[i].name] * speeds[i] * top if tables[j] else ranks[j] * bottom

    sizes = [bottom * sum(ranks[j] for j in bundle.jobs) for bundle in bundles]
    own = [
        {i: sum(size_on(j, i) for j in held) for i in allowed}
        if any(tables[j] for j in held)
        else None
        for held, allowed in bundles
    ]
    order = order or _longest_first(sizes)
    grain = gcd(*heads, *(gcd(*o.values()) if o else sizes[k] for k, o in enumerate(own))) or 1
    return ShopProblem(
        instance,
        [sizes[k] // grain for k in order],
        order,
        speeds,
        grain * rank_unit / top,
        bundles=[bundles[k] for k in order],
        own=[
            None if (o := own[k]) is None else {i: size // grain for i, size in o.items()}
            for k in order
        ],
        heads=[head // grain for head in heads],
    )


def _longest_first(sizes: list[int]) -> list[int]:
    return sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)


def _ranks(times: Terms, ranking: Ranking) -> tuple[list[int], Fraction]:
    """The ranks as multiples of one unit, and that unit."""
    (a, b, c), weight_unit = as_integers([ranking.p_weight, ranking.q_weight, ranking.r_weight])
    points = zip(times.p, times.q, times.r, strict=True)
    return [a * p + b * q + c * r for p, q, r in points], times.unit * weight_unit


def _coprime(values: list[Fraction]) -> tuple[list[int], Fraction]:
    scaled, unit = as_integers(values)
    common = gcd(*scaled)
    return [value // common for value in scaled], unit * common
