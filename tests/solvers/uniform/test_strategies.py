"""Each strategy alone, against an oracle, on instances that need a search."""

import pytest
from hypothesis import given

from fpmsp_core.solvers.uniform.lp import searches as lp_searches
from fpmsp_core.solvers.uniform.lp.searches import LPSearches
from fpmsp_core.solvers.uniform.tuning import Tuning
from tests.solvers.uniform.engine import (
    checked,
    finish,
    needing_search,
    planted,
    searched_instances,
    searches_on,
)


def run(strategy, bracket, optimum, until):
    """No turn may pass the optimum from either side. The budget ends a strategy that stalls."""
    assert not until()
    while not until():
        next(strategy)
        assert bracket.lower <= optimum / bracket.problem.unit <= bracket.upper
    return checked(bracket)


@pytest.mark.parametrize("aim", ["goal", "upper"])
@given(searched_instances)
def test_bin_completion_proves_the_optimum_from_either_end(aim, pair):
    searches = searches_on(pair[0])
    bracket = searches.bracket
    strategy = searches.complete(lambda: getattr(bracket, aim))
    assert run(strategy, bracket, pair[1], lambda: bracket.closed) == (pair[1], pair[1])
    assert bracket.certified < bracket.lower


@given(searched_instances)
def test_the_cover_search_proves_the_optimum(pair):
    searches = searches_on(pair[0])
    bracket, lp = searches.bracket, LPSearches(searches)
    strategy = (step for _ in range(10**4) for step in lp.cover(9999))
    assert run(strategy, bracket, pair[1], lambda: bracket.closed) == (pair[1], pair[1])
    assert bracket.certified < bracket.lower


@pytest.mark.parametrize("name", ["walk_to_goal", "walk_down"])
@pytest.mark.parametrize("seed", range(6))
def test_a_walk_finds_the_optimum_and_claims_no_bound(name, seed):
    instance, optimum = needing_search(seed)
    searches = searches_on(instance)
    bracket = searches.bracket
    bracket.raise_lower(optimum / bracket.problem.unit)
    strategy = getattr(searches, name)()
    assert run(strategy, bracket, optimum, lambda: bracket.closed) == (optimum, optimum)


@pytest.mark.parametrize("name", ["walk_to_goal", "walk_down"])
@pytest.mark.parametrize(("machines", "load", "pieces"), [(6, 10**6, 12), (100, 200, 4)])
def test_a_walk_finds_a_planted_optimum(name, machines, load, pieces):
    searches = searches_on(planted(0, machines, load, (1, 2), pieces))
    bracket = searches.bracket
    assert run(getattr(searches, name)(), bracket, load, lambda: bracket.closed) == (load, load)


def test_the_lp_s_dives_close_what_the_cover_search_gives_up(monkeypatch):
    monkeypatch.setattr(lp_searches, "TUNING", Tuning(cover_columns=9, cover_few_columns=9))
    searches = searches_on(planted(0, 20, 150))
    bracket, lp = searches.bracket, LPSearches(searches)
    finish(lp.certify())
    assert run(lp.search(), bracket, 150, lambda: bracket.closed) == (150, 150)


@pytest.mark.parametrize("name", ["open_smoothly", "dive_smoothly"])
@pytest.mark.parametrize("speeds", [(1,), (2, 3)])
def test_the_smoothed_lp_finds_a_planted_optimum(name, speeds):
    searches = searches_on(planted(0, 80, 200, speeds))
    bracket, strategy = searches.bracket, getattr(LPSearches(searches), name)()
    assert run(strategy, bracket, 200, lambda: bracket.closed) == (200, 200)
