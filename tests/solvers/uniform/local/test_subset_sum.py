from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core.solvers.uniform.local.subset_sum import nearest_subset


@given(st.lists(st.integers(1, 60), min_size=1, max_size=8), st.sampled_from([1, 10**7]), st.data())
def test_no_subset_is_nearer(small, scale, data):
    """Small totals go by bit sets and large ones by halves."""
    sizes = [size * scale for size in small]
    ends = data.draw(st.lists(st.integers(0, sum(small)), min_size=3, max_size=3))
    low, aim, high = (end * scale for end in sorted(ends))

    def miss(mask):
        total = sum(size for k, size in enumerate(sizes) if mask >> k & 1)
        return max(low - total, total - high, 0), abs(total - aim)

    mask, _ = nearest_subset(sizes, low, aim, high)
    assert miss(mask) == min(map(miss, range(1 << len(sizes))))


def test_a_total_in_range_beats_a_nearer_one_outside():
    assert nearest_subset([4 * 10**7, 10**7], 0, 3 * 10**7, 3 * 10**7)[0] == 0b10
