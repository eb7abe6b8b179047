from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.uniform.exact import cover as cover_module
from fpmsp_core.solvers.uniform.exact.bin_completion import bin_completion
from fpmsp_core.solvers.uniform.exact.cover import cover
from fpmsp_core.solvers.uniform.exact.search import ExactSearch
from tests import reference


@st.composite
def packings(draw):
    """Sizes, and capacities that hold their total with little or nothing to spare."""
    scale = draw(st.sampled_from([1, 1, 10**9]))
    sizes = draw(st.lists(st.integers(3, draw(st.integers(4, 40))), min_size=1, max_size=10))
    shares = draw(st.lists(st.integers(1, 3), min_size=1, max_size=5))
    room = sum(sizes) + draw(st.integers(0, 14))
    capacities = [room * share // sum(shares) * scale for share in shares]
    return sorted((size * scale for size in sizes), reverse=True), capacities, scale


def check(method, sizes, capacities):
    search = ExactSearch(method, sizes, list(range(len(sizes))), capacities)
    while not search.done:
        search.run(Budget(), 20)
    assert search.impossible == (search.groups is None) == (not reference.fits(sizes, capacities))
    if search.groups is not None:
        assert sorted(job for group in search.groups for job in group) == list(range(len(sizes)))
        for group, capacity in zip(search.groups, capacities, strict=True):
            assert sum(sizes[job] for job in group) <= capacity


@given(packings())
def test_bin_completion_agrees_with_brute_force(packing):
    check(bin_completion, *packing[:2])


@given(packings(), st.integers(1, 3), st.data())
def test_the_cover_search_agrees_with_brute_force_under_any_weights(packing, divisor, data):
    sizes, capacities, scale = packing
    weights = {size: size // scale + data.draw(st.integers(-2, 4)) for size in sorted(set(sizes))}
    check(partial(cover, weights=weights, divisor=divisor * scale), sizes, capacities)


@pytest.mark.parametrize(
    "method", [bin_completion, partial(cover, weights=dict.fromkeys(range(99), 1), divisor=1)]
)
def test_a_long_refutation(method):
    """Even sizes cannot fill odd capacities, which neither search sees at once."""
    check(method, [28, 26, 24, 22, 20, 18, 16, 14, 12, 10, 8, 6], [51, 51, 51, 53])


def test_giving_up_proves_nothing(monkeypatch):
    monkeypatch.setattr(cover_module, "_MAX_COLUMNS", 2)
    method = partial(cover, weights={1: 1, 2: 2, 3: 3}, divisor=1)
    search = ExactSearch(method, [3, 2, 1], [0, 1, 2], [6, 6])
    search.run(Budget(), 10**6)
    assert (search.done, search.impossible, search.groups) == (True, False, None)
