"""The assignment model in OR-Tools CP-SAT, with two workers."""

from benchmarks.assignment import Answer, Assignment
from fpmsp_core import Instance
from fpmsp_core.model.errors import needs_extra

with needs_extra("bench", "ortools"):
    from ortools.sat.python import cp_model


def cpsat(instance: Instance, time_limit: float) -> Answer:
    """The schedule is LPT's if the model is too large to build, or CP-SAT returns none."""
    given = Assignment(instance)
    if not given.is_usable:
        return given.answer(None, 0, False, time_limit)

    model = cp_model.CpModel()
    makespan = model.new_int_var(given.lower, given.upper, "makespan")
    model.add_hint(makespan, given.upper)
    on = [{i: model.new_bool_var("") for i in times} for times in given.ticks]
    for job, choices in enumerate(on):
        model.add_exactly_one(choices.values())
        for i, variable in choices.items():
            model.add_hint(variable, given.hint[job] == i)
    for i, head in enumerate(given.heads):
        jobs, used = [job for job, choices in enumerate(on) if i in choices], 1
        row = [on[job][i] for job in jobs]
        if head > given.lower:
            used = model.new_bool_var("")
            model.add_hint(used, i in given.hint.values())
            model.add_max_equality(used, [0, *row])
        work = cp_model.LinearExpr.weighted_sum(row, [given.ticks[job][i] for job in jobs])
        model.add(min(head, given.upper) * used + work <= makespan)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = 2
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value = (lambda job, i: solver.value(on[job][i])) if found else None
    proved = status == cp_model.OPTIMAL
    return given.answer(value, solver.best_objective_bound, proved, solver.wall_time)
