"""Lower bounds from weights: a time is too early if the jobs outweigh what fits by then.

Any weights will do, and the test is in integers. So a bound never rests on the LP's word.
"""

from fractions import Fraction

from fpmsp_core.model.certificate import Certificate
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.knapsack import Knapsack
from fpmsp_core.solvers.problem import Problem
from fpmsp_core.solvers.uniform.lp.kinds import Kinds


def weights_bound(
    problem: Problem,
    kinds: Kinds,
    weights: list[int],
    low: Fraction,
    high: Fraction,
    budget: Budget,
) -> Certificate | None:
    """The best bound that weights for the kinds prove, if they rule out the time `low`.

    Times from `high` on are not tried.
    """
    demands = kinds.demands(range(len(problem.sizes)))
    table = Knapsack(kinds.sizes, demands, weights, kinds.rooms(problem.capacities(high))[-1])
    budget.spend(table.work)
    total = sum(weights[kind] for kind in kinds.of_job)

    def ruled_out(time: Fraction) -> bool:
        budget.spend(20 + len(problem.speeds))
        best = table.best[kinds.rooms(problem.capacities(time))].tolist()
        return total > sum(int(best[index]) for index in kinds.of_machine)

    if not ruled_out(low):
        return None
    while (bound := problem.time_after(low)) < high and ruled_out(bound):
        middle = (bound + high) / 2
        low, high = (middle, high) if ruled_out(middle) else (bound, middle)
    by_job = [0] * len(problem.sizes)
    for job, kind in enumerate(kinds.of_job):
        by_job[problem.order[job]] = weights[kind]
    return Certificate(bound * problem.unit, weights=by_job, divisor=kinds.divisor)
