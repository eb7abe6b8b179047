"""Bounds under rules that need only sums."""

from collections.abc import Collection, Sequence
from fractions import Fraction

from fpmsp_core.checker.prices import least_cost, worth
from fpmsp_core.model.certificate import Certificate
from fpmsp_core.solvers.general.proof.confinement import busiest_machines
from fpmsp_core.solvers.general.proof.tuning import TUNING
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.problem import ShopProblem
from fpmsp_core.solvers.uniform.crowding import crowding_bound


def first_bound(problem: ShopProblem) -> Certificate:
    """The best of: all the work, the work confined to a few machines, one job, and crowding."""
    view = View(problem)
    overall = shared_bound(view, range(len(problem.speeds)))
    found = [overall, Certificate(longest_job(problem)[0], prices=overall.prices)]
    if machines := busiest_machines(view.shop):
        found.append(shared_bound(view, machines))
    if not any(problem.own):
        found.append(crowding_bound(problem))
    return max(found, key=lambda certificate: certificate.bound)


def shared_bound(view: View, machines: Collection[int]) -> Certificate:
    """When these machines could finish the jobs that can go nowhere else."""
    return price_bound(view, [int(i in machines) for i in range(len(view.shop.rates))])


def price_bound(view: View, prices: Sequence[int]) -> Certificate:
    """The best bound that these prices of work prove, by bisection."""
    shop = view.shop
    cost = least_cost(shop, prices)
    if not cost:
        return Certificate(0, prices=prices)
    # Any one machine could do it all by itself, given this long.
    dearest = max(range(len(prices)), key=lambda i: prices[i] * view.problem.speeds[i])
    alone = cost // prices[dearest] + shop.grains[dearest] + 2
    low, high = Fraction(0), shop.starts[dearest] + alone / shop.rates[dearest]
    for _ in range(TUNING.least_halvings + TUNING.halving_work // len(prices)):
        if high - low < view.tick:
            break
        middle = (low + high) / 2
        if cost > worth(shop.rooms(middle), prices):
            low = middle
        else:
            high = middle
    return Certificate(view.last_with(shop.rooms(low)), prices=prices)


def longest_job(problem: ShopProblem) -> tuple[Fraction, int]:
    """The time by which any one job could be done alone, and a job that takes as long."""
    heads, speeds, shift = problem.heads, problem.speeds, problem.shift
    # Of the jobs with one size and the same choice of machines, only the first is longest.
    firsts: dict[int, int] = {}
    for job, own in enumerate(problem.own):
        firsts.setdefault(id(own or problem.allowed(job)), job)

    def soonest(job: int) -> Fraction:
        loads = {i: heads[i] + problem.size(job, i) for i in problem.allowed(job)}
        first = min(loads, key=lambda i: (loads[i] << shift) // speeds[i])
        return Fraction(loads[first], speeds[first])

    job = max(firsts.values(), key=soonest)
    return soonest(job) * problem.unit, job
