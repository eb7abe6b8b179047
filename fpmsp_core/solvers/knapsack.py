"""The most weight that fits in each capacity: the pricing step of the configuration LP."""

import numpy as np
from numpy.typing import NDArray

MAX_WEIGHT = 2**30
"""While nothing that fits weighs more, a table takes 32 bits a cell and half the time."""


class Knapsack:
    """A table over jobs of several kinds, given shortest first, each in some number of copies.

    Attributes:
        kinds: The kind of the job that each row adds.
        best: The most weight that fits in each capacity up to the width.
    """

    def __init__(self, sizes: list[int], copies: list[int], weights: list[int], width: int) -> None:
        self._sizes = sizes
        self.kinds = [
            kind
            for kind, size in enumerate(sizes)
            if weights[kind]
            for _ in range(min(copies[kind], width // size))
        ]
        self._rows = np.arange(len(self.kinds))
        self._row_sizes = np.array([sizes[kind] for kind in self.kinds], dtype=np.int64)
        self._row_weights = np.array([weights[kind] for kind in self.kinds], dtype=np.int64)
        densest = max((weights[kind] * width // sizes[kind] for kind in self.kinds), default=0)
        cell = np.int32 if min(densest, self._row_weights.sum()) < 2 * MAX_WEIGHT else np.int64
        self._table = table = np.empty((len(self.kinds) + 1, width + 1), dtype=cell)
        table[0] = 0
        for row, kind in enumerate(self.kinds):
            size, before, after = sizes[kind], table[row], table[row + 1]
            after[:size] = before[:size]
            np.add(before[:-size], weights[kind], out=after[size:])
            np.maximum(after[size:], before[size:], out=after[size:])
        self.best: NDArray[np.int32 | np.int64] = table[-1]
        self.work = 50 + 4 * len(self.kinds) + table.size // 1000

    def rows_reaching(self, weight: int, capacity: int, rows: int) -> list[int]:
        """The rows below `rows` whose job is the longest of a set with at least this weight."""
        rows = min(rows, int(self._row_sizes.searchsorted(capacity, "right")))
        rest = self._table[self._rows[:rows], capacity - self._row_sizes[:rows]]
        found: list[int] = (rest + self._row_weights[:rows] >= weight).nonzero()[0].tolist()
        return found

    def best_ending_at(self, capacities: list[int]) -> NDArray[np.int64]:
        """For each row and capacity, the most weight with that row's job as the longest; or 0."""
        rooms = np.array(capacities)[None, :] - self._row_sizes[:, None]
        rest = self._table[self._rows[:, None], np.maximum(rooms, 0)]
        return np.where(rooms >= 0, rest + self._row_weights[:, None], 0)

    def contents(self, row: int, capacity: int) -> tuple[int, ...]:
        """The kinds, longest first, that give that weight."""
        kinds = []
        while row >= 0:
            kinds.append(self.kinds[row])
            capacity -= self._sizes[kinds[-1]]
            column = self._table[: row + 1, capacity]
            row = int(column.searchsorted(column[-1])) - 1
        return tuple(kinds)
