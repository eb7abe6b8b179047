from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core.solvers.knapsack import Knapsack

kinds = st.lists(
    st.tuples(st.integers(1, 9), st.integers(0, 3), st.integers(0, 9)), min_size=1, max_size=4
)


@given(kinds, st.integers(0, 20))
def test_the_table_agrees_with_trying_every_set(drawn, width):
    sizes, copies, weights = map(list, zip(*sorted(drawn), strict=True))
    table = Knapsack(sizes, copies, weights, width)
    sets = [
        tuple(
            sum(n * x for n, x in zip(counts, values, strict=True)) for values in (sizes, weights)
        )
        for counts in product(*(range(count + 1) for count in copies))
    ]
    rooms = list(range(width + 1))
    assert table.best.tolist() == [max(w for size, w in sets if size <= room) for room in rooms]

    ending = table.best_ending_at(rooms)
    assert ending.max(axis=0, initial=0).tolist() == table.best.tolist()
    for row, room in product(range(len(table.kinds)), rooms):
        assert bool(ending[row, room]) == (sizes[table.kinds[row]] <= room)
        if ending[row, room]:
            contents = table.contents(row, room)
            assert contents[0] == max(contents) == table.kinds[row]
            assert sum(sizes[kind] for kind in contents) <= room
            assert sum(weights[kind] for kind in contents) == ending[row, room]
            assert all(count <= copies[kind] for kind, count in Counter(contents).items())
        wanted = max(int(ending[row, room]), 1)
        expected = [k for k in range(row + 1) if ending[k, room] >= wanted]
        assert table.rows_reaching(wanted, room, row + 1) == expected


@pytest.mark.parametrize(
    ("size", "copies", "weight", "bits"),
    [(2, 9, 2**30, 64), (2, 9, 2**30 - 1, 32), (1, 2, 2**30, 64), (1, 2, 2**30 - 1, 32)],
)
def test_cells_widen_before_they_would_overflow(size, copies, weight, bits):
    table = Knapsack([size], [copies], [weight], 4)
    assert (table.best[4], table.best.itemsize * 8) == (2 * weight, bits)


def test_work_is_whole_and_grows_with_rows_and_width():
    """A work limit can only stop a search whose every table is charged for."""
    small, tall, wide = (
        Knapsack([1], [rows], [1], width).work for rows, width in [(1, 9), (9, 9), (1, 9999)]
    )
    assert 0 < small < min(tall, wide)
    assert isinstance(wide, int)
