"""Exact search over the few ways of filling a machine that the LP's weights leave open.

Give each job a weight. If the machines can carry only `spare` more than the jobs weigh, then in
any schedule the machines fall short of their heaviest possible loads by `spare` in all. Near the
LP's bound that leaves few columns (a machine with its jobs), and the search lists them all. It
then seeks a choice of columns that covers every job and machine exactly.
"""

from collections import Counter
from collections.abc import Generator, Iterator, Mapping
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fpmsp_core.solvers.knapsack import Knapsack
from fpmsp_core.solvers.uniform.exact.search import Steps

_Integers: TypeAlias = NDArray[np.int64]

_MAX_COLUMNS = 30_000
_MAX_CELLS = 8_000_000


class _Column(NamedTuple):
    """How far it falls short of the heaviest load; then its row for a capacity and for sizes."""

    cost: int
    rows: tuple[int, ...]


class _Node(NamedTuple):
    """The columns still possible (cheapest first), the rows' needs, and the cost still allowed."""

    alive: _Integers
    needs: _Integers
    spare: int
    taken: int


def cover(
    sizes: list[int], capacities: list[int], *, weights: Mapping[int, int], divisor: int
) -> Steps:
    """Gives up if there are too many columns.

    `weights` gives each size a weight above 0. The knapsack rounds sizes and capacities down to
    multiples of `divisor`, which no size is below; that overstates what fits, and so is safe.
    """
    demands, machines = Counter(sizes), Counter(capacities)
    listed = yield from _list_columns(demands, machines, [weights[s] for s in demands], divisor)
    if listed is None:
        return None
    columns, spare = listed
    needs = np.array([*demands.values(), *machines.values()])
    matrix = _Matrix(columns, len(needs))
    yield 2 * len(columns)
    root = _Node(np.arange(len(columns)), needs, spare, -1)
    # Restarts keep what was learned about which rows are hard, and branch on those first.
    nodes = 200
    while (path := (yield from matrix.descend(root, nodes))) is None:
        nodes += nodes // 2
    values = [*demands, *machines]  # what each row stands for
    fills = ([values[row] for row in columns[node.taken].rows] for node in path[1:])
    return [(capacity, held) for capacity, *held in fills]


def _list_columns(
    demands: Counter[int], machines: Counter[int], weights: list[int], divisor: int
) -> Generator[int, None, tuple[list[_Column], int] | None]:
    """All the columns that a schedule could use, cheapest first, and the spare weight."""
    sizes, copies = list(demands), list(demands.values())
    table = Knapsack([size // divisor for size in sizes], copies, weights, max(machines) // divisor)
    yield table.work
    kinds = table.kinds
    spare = sum(int(table.best[capacity // divisor]) for capacity in machines.elements())
    spare -= sum(weight * count for weight, count in zip(weights, copies, strict=True))
    slack = sum(machines.elements()) - sum(demands.elements())
    most = min(_MAX_COLUMNS, _MAX_CELLS // (len(sizes) + len(machines)))

    columns: list[_Column] = []
    stack: list[tuple[int, int, int, tuple[int, ...]]] = [
        (len(kinds), capacity, int(table.best[capacity // divisor]) - spare, (row,))
        for row, capacity in enumerate(machines, start=len(sizes))
    ]
    for _ in range(20 * _MAX_COLUMNS):
        if not stack:
            return sorted(columns, key=itemgetter(0)), spare
        below, room, wanted, rows = stack.pop()
        if wanted <= 0 and room <= slack:
            columns.append(_Column(spare + wanted, rows))
            if len(columns) > most:
                break
        if below and room >= sizes[0]:
            for k in table.rows_reaching(wanted, room // divisor, below):
                kind = kinds[k]
                is_last_copy = k + 1 == below or kinds[k + 1] != kind
                if is_last_copy and sizes[kind] <= room:
                    stack.append((k, room - sizes[kind], wanted - weights[kind], (*rows, kind)))
            yield 8
        yield 2
    return None


class _Matrix:
    """How many times each column covers each row."""

    def __init__(self, columns: list[_Column], rows: int) -> None:
        self._columns = columns
        self._costs = np.array([column.cost for column in columns], dtype=np.int64)
        self._counts = np.zeros((rows, len(columns)), dtype=np.int32)
        for index, column in enumerate(columns):
            for row in column.rows:
                self._counts[row, index] += 1
        self._touches = np.ascontiguousarray(self._counts.T > 0)
        self._failures = np.ones(rows)

    def descend(self, root: _Node, nodes: int) -> Generator[int, None, list[_Node] | None]:
        """The path to an exact cover; an empty one if there is none; None after so many nodes."""
        path, levels = [root], [self._children(root)]
        while path and path[-1].needs.any():
            child = next(levels[-1], None)
            if child is None:
                del path[-1], levels[-1]
                continue
            if not (nodes := nodes - 1):
                return None
            yield 55 + (len(path[-1].alive) + len(child.alive) * len(root.needs) // 8) // 100
            path.append(child)
            levels.append(self._children(child))
        return path

    def _children(self, node: _Node) -> Iterator[_Node]:
        """Each way to cover the hardest row. A column that has been tried is ruled out after."""
        alive, needs, spare, _ = node
        options = self._touches[alive].sum(axis=0)
        row = np.where(needs > 0, options / self._failures, np.inf).argmin()
        if not options[row]:
            self._failures[row] += 1
            return
        costs, untried = self._costs[alive], np.ones(len(alive), dtype=bool)
        for place in self._counts[row, alive].nonzero()[0]:
            index = int(alive[place])
            cost, rows = self._columns[index]
            affordable = costs.searchsorted(spare - cost, "right")
            left, rest = needs - self._counts[:, index], alive[:affordable][untried[:affordable]]
            for used in rows:
                rest = rest[self._counts[used, rest] <= left[used]]
            yield _Node(rest, left, spare - cost, index)
            untried[place] = False
