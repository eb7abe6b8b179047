"""A chance-constrained model over sampled scenarios in OR-Tools CP-SAT: the baseline for `promise`.

It minimises a time that all machines meet in all but a share of the scenarios. It gets every help
that is cheap to give: Latin hypercube samples, two workers, bounds on the time, and
`solve`'s plan as a complete hint. Building the model is not timed.
"""

import numpy as np

from fpmsp_core import Schedule
from fpmsp_core.forecasting.triangles import quantiles
from fpmsp_core.model.errors import needs_extra

with needs_extra("bench", "ortools"):
    from ortools.sat.python import cp_model

MAX_TERMS = 3_000_000
STEPS = 10_000  # whole numbers to the hint's makespan


def sampled(hint: Schedule, confidence: float, scenarios: int, time_limit: float) -> Schedule:
    """CP-SAT's plan for an instance with no rules; or the hint, if it returns none."""
    instance, rng = hint.instance, np.random.default_rng(0)
    jobs, machines = instance.jobs, instance.machines
    if scenarios * len(jobs) * len(machines) > MAX_TERMS:
        return hint
    draws = np.empty((scenarios, len(jobs)))
    for j, job in enumerate(jobs):
        p, q, r = (float(point) for point in (job.time.p, job.time.q, job.time.r))
        levels = (rng.permutation(scenarios) + rng.random(scenarios)) / scenarios
        draws[:, j] = p + (r - p) * quantiles((q - p) / (r - p or 1), levels)
    speeds = np.array([float(machine.speed) for machine in machines])
    times = np.rint(draws[:, None] / speeds[:, None] * (STEPS / float(hint.objective))).astype(int)
    held = np.arange(len(machines))[:, None] == np.array(hint.machine_indices)
    ends, misses = (times * held).sum(axis=2).max(axis=1), int((1 - confidence) * scenarios + 1e-9)
    upper = int(np.sort(ends)[-1 - misses])
    ideals = draws.sum(axis=1) / speeds.sum() * (STEPS / float(hint.objective))
    lower = min(int(np.sort(ideals)[-1 - misses] * 0.99), upper)

    model = cp_model.CpModel()
    time = model.new_int_var(lower, upper, "time")
    model.add_hint(time, upper)
    on = [[model.new_bool_var("") for _ in jobs] for _ in machines]
    for row, values in zip(on, held.tolist(), strict=True):
        for variable, value in zip(row, values, strict=True):
            model.add_hint(variable, value)
    for column in zip(*on, strict=True):
        model.add_exactly_one(column)
    met = [model.new_bool_var("") for _ in range(scenarios)]
    for is_met, end, table in zip(met, ends.tolist(), times.tolist(), strict=True):
        model.add_hint(is_met, end <= upper)
        for row, weights in zip(on, table, strict=True):
            model.add(cp_model.LinearExpr.weighted_sum(row, weights) <= time).only_enforce_if(
                is_met
            )
    model.add(sum(met) >= scenarios - misses)
    model.minimize(time)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = 2
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint
    columns = zip(*on, strict=True)
    return Schedule(instance, [[solver.value(x) for x in column].index(1) for column in columns])
