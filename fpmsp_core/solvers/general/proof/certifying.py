"""Certificates for bounds from the uniform engine's searches, which leave none."""

from contextlib import suppress
from functools import partial

from fpmsp_core.checker.cover import find_cover
from fpmsp_core.checker.meter import TooLargeError
from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.general.proof.longest import pack
from fpmsp_core.solvers.general.proof.record import Record, has_room_for_cases
from fpmsp_core.solvers.general.proof.tuning import TUNING
from fpmsp_core.solvers.general.proof.view import View
from fpmsp_core.solvers.problem import Problem, ShopProblem


def certify_search(bracket: Bracket[Problem], budget: Budget) -> None:
    """Try each rule on a bound that search has found, for about as long as the search took."""
    if bracket.certified == bracket.lower or not has_room_for_cases(bracket):
        return
    problem, effort = bracket.problem, budget.work + TUNING.certifying_effort
    view = View(problem)
    if bracket.weights:
        weights = [bracket.weights.get(problem.sizes[place], 0) for place in view.places]
        record = Record(view, bracket.lower * problem.unit, budget)
        with suppress(TooLargeError):
            if (case := record.case()) is not None:
                record.leaf("cover", weights, partial(find_cover, case, weights), effort)
        if record.is_whole:
            record.conclude(bracket)
            return
    for _ in pack(bracket, view, bracket.lower, effort, budget):
        pass
    if bracket.certified < bracket.lower and isinstance(problem, ShopProblem):
        from fpmsp_core.solvers.general.proof.branching import Branching

        Branching(bracket, view, [1] * len(problem.speeds), budget).certify(effort)
