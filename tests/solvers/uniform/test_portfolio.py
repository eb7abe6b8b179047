from random import Random

import pytest

from fpmsp_core.solvers.bracket import Bracket
from fpmsp_core.solvers.budget import Budget, OutOfBudgetError
from fpmsp_core.solvers.paper.lpt import best_lpt
from fpmsp_core.solvers.reduction import reduce
from fpmsp_core.solvers.uniform import portfolio
from fpmsp_core.solvers.uniform.crowding import crowding_bound
from tests.support import random_instance


def test_a_repeatable_search_never_reaches_for_the_lp(monkeypatch):
    problem = reduce(random_instance(0, 50, 20, high=10**12))

    def close(repeatable):
        bracket = Bracket(problem, best_lpt(problem), crowding_bound(problem))
        portfolio.close(bracket, Random(0), Budget(None, 100_000, repeatable=repeatable))

    monkeypatch.setattr(portfolio, "load_lp", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        close(repeatable=False)
    with pytest.raises(OutOfBudgetError):
        close(repeatable=True)
