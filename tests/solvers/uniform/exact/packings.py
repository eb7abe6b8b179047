"""Sizes and capacities that only just fit, or only just do not."""

from random import Random

from hypothesis import strategies as st

from fpmsp_core.solvers.budget import Budget
from fpmsp_core.solvers.uniform.exact.search import ExactSearch
from tests import reference


@st.composite
def packings(draw):
    """Descending sizes, capacities that hold their total with little to spare, and a scale."""
    scale = draw(st.sampled_from([1, 1, 10**9]))
    sizes = draw(st.lists(st.integers(3, draw(st.integers(4, 40))), min_size=1, max_size=10))
    shares = draw(st.lists(st.integers(1, 3), min_size=1, max_size=5))
    room = sum(sizes) + draw(st.integers(0, 14))
    capacities = [room * share // sum(shares) * scale for share in shares]
    return sorted((size * scale for size in sizes), reverse=True), capacities, scale


def tight(seed, jobs, machines, high, spare=3):
    """The same from a seed."""
    rng = Random(seed)
    sizes = sorted((rng.randint(high // 5 + 1, high) for _ in range(jobs)), reverse=True)
    shares = [rng.randint(2, 3) for _ in range(machines)]
    return sizes, [sum(sizes) * share // sum(shares) + rng.randint(0, spare) for share in shares]


def decide(method, sizes, capacities):
    """Whether the jobs fit, with any packing checked; and the work that it took."""
    search, budget = ExactSearch(method, sizes, list(range(len(sizes))), capacities), Budget()
    while not search.done:
        search.run(budget, 20)
    assert search.impossible == (search.groups is None)
    if search.groups is not None:
        assert sorted(job for group in search.groups for job in group) == list(range(len(sizes)))
        for group, capacity in zip(search.groups, capacities, strict=True):
            assert sum(sizes[job] for job in group) <= capacity
    return not search.impossible, budget.work


def agrees(method, sizes, capacities):
    """Check a verdict against brute force, and give it."""
    fits, _ = decide(method, sizes, capacities)
    assert fits == reference.fits(sizes, capacities)
    return fits
