"""The assignment model in OR-Tools CP-SAT, with every help that is cheap to give.

It gets the same integers as `solve`, the better LPT schedule as a hint and an upper bound, the
ideal and the longest job as lower bounds, and two workers. Building the model is not timed.
"""

from math import lcm

from fpmsp_core import Instance, Schedule
from fpmsp_core.model.errors import needs_extra
from fpmsp_core.solvers.paper.lpt import best_lpt
from fpmsp_core.solvers.reduction import reduce

with needs_extra("bench", "ortools"):
    from ortools.sat.python import cp_model

MAX_VARIABLES = 500_000


def cpsat(instance: Instance, time_limit: float) -> tuple[Schedule, bool, float]:
    """A schedule, whether CP-SAT proved it optimal, and its seconds.

    The schedule is LPT's if the model is too large to build, or CP-SAT returns none.
    """
    problem = reduce(instance)
    sizes, speeds, hint = problem.sizes, problem.speeds, best_lpt(problem)
    scale = lcm(*speeds)
    if not sizes or len(sizes) * len(speeds) > MAX_VARIABLES or sum(sizes) * scale >= 2**60:
        return problem.schedule(hint), False, time_limit

    model = cp_model.CpModel()
    upper = int(problem.makespan(problem.loads(hint)) * scale)
    lower = max(-(-sum(sizes) * scale // sum(speeds)), sizes[0] * scale // max(speeds))
    makespan = model.new_int_var(lower, upper, "makespan")
    model.add_hint(makespan, upper)
    on = [[model.new_bool_var("") for _ in sizes] for _ in speeds]
    for row, speed, held in zip(on, speeds, map(set, hint), strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(row, sizes) * (scale // speed) <= makespan)
        for job, variable in enumerate(row):
            model.add_hint(variable, job in held)
    for column in zip(*on, strict=True):
        model.add_exactly_one(column)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = 2
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        hint = [[job for job, variable in enumerate(row) if solver.value(variable)] for row in on]
    return problem.schedule(hint), status == cp_model.OPTIMAL, solver.wall_time
