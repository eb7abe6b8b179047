"""Exact search over the few ways of filling a machine that the LP's weights leave open.

Give each job a weight. If the machines can carry only `spare` more than the jobs weigh, then in
any schedule the machines fall short of their heaviest possible loads by `spare` in all. Near the
LP's bound that leaves few columns (a machine with its jobs), and the search lists them all. It
then seeks a choice of columns that covers every job and machine exactly.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Generator, Iterator, Mapping
from operator import itemgetter, mul
from typing import NamedTuple

from fpmsp_core.solvers.knapsack import Knapsack
from fpmsp_core.solvers.uniform.exact.search import Steps


class _Column(NamedTuple):
    """How far it falls short of the heaviest load; then its row for a capacity and for sizes."""

    cost: int
    rows: tuple[int, ...]


class _Node(NamedTuple):
    """The columns still possible, the open rows' needs, the cost allowed, and the last column."""

    alive: int
    needs: dict[int, int]
    spare: int
    taken: int


def cover(
    sizes: list[int], capacities: list[int], *, weights: Mapping[int, int], divisor: int, most: int
) -> Steps:
    """Gives up if there are more than `most` columns, or they take long to find.

    `weights` gives each size a weight above 0. The knapsack rounds sizes and capacities down to
    multiples of `divisor`, which no size is below; that overstates what fits, and so is safe.
    """
    demands, machines = Counter(sizes), Counter(capacities)
    listed = yield from _list_columns(
        demands, machines, [weights[s] for s in demands], divisor, most
    )
    if listed is None:
        return None
    columns, spare = listed
    needs = dict(enumerate([*demands.values(), *machines.values()]))
    matrix = _Matrix(columns, len(needs))
    yield 5 * len(columns)
    root = _Node((1 << len(columns)) - 1, needs, spare, -1)
    # Restarts keep what was learned about which rows are hard, and branch on those first.
    nodes = 200
    while (path := (yield from matrix.descend(root, nodes))) is None:
        nodes += nodes // 2
    values = [*demands, *machines]  # what each row stands for
    fills = ([values[row] for row in columns[node.taken].rows] for node in path[1:])
    return [(capacity, held) for capacity, *held in fills]


def _list_columns(
    demands: Counter[int], machines: Counter[int], weights: list[int], divisor: int, most: int
) -> Generator[int, None, tuple[list[_Column], int] | None]:
    """All the columns that a schedule could use, cheapest first, and the spare weight."""
    sizes, copies = list(demands), list(demands.values())
    table = Knapsack([size // divisor for size in sizes], copies, weights, max(machines) // divisor)
    yield table.work
    kinds = table.kinds
    best = table.best_ending_at([capacity // divisor for capacity in machines])
    heaviest: list[int] = best.max(axis=0, initial=0).tolist()
    spare = sum(map(mul, heaviest, machines.values())) - sum(map(mul, weights, copies))
    slack = sum(machines.elements()) - sum(demands.elements())

    columns: list[_Column] = []
    stack: list[tuple[int, int, int, tuple[int, ...]]] = [
        (len(kinds), capacity, heaviest[k] - spare, (len(sizes) + k,))
        for k, capacity in enumerate(machines)
    ]
    for _ in range(20 * most):
        if not stack:
            return sorted(columns, key=itemgetter(0)), spare
        below, room, wanted, rows = stack.pop()
        if wanted <= 0 and room <= slack:
            columns.append(_Column(spare + wanted, rows))
            if len(columns) > most:
                return None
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
    """Sets of columns are integers, with a bit for each. The cheapest are the lowest."""

    def __init__(self, columns: list[_Column], rows: int) -> None:
        self._columns, self._costs = columns, [column.cost for column in columns]
        users: list[list[bytearray]] = [[] for _ in range(rows)]
        for index, column in enumerate(columns):
            for row, count in Counter(column.rows).items():
                while len(users[row]) < count:
                    users[row].append(bytearray(len(columns) // 8 + 1))
                for bits in users[row][:count]:
                    bits[index // 8] |= 1 << index % 8
        # For each row and count, the columns that cover the row more often than that.
        self._more = [[*(int.from_bytes(bits, "little") for bits in row), 0] for row in users]
        self._failures = [1] * rows

    def descend(self, root: _Node, nodes: int) -> Generator[int, None, list[_Node] | None]:
        """The path to an exact cover; an empty one if there is none; None after so many nodes."""
        path, levels = [root], [self._children(root)]
        while path and path[-1].needs:
            child = next(levels[-1], None)
            if child is None:
                del path[-1], levels[-1]
                continue
            if not (nodes := nodes - 1):
                return None
            yield 8 + len(child.needs) * (1500 + child.alive.bit_length()) // 6000
            path.append(child)
            levels.append(self._children(child))
        return path

    def _children(self, node: _Node) -> Iterator[_Node]:
        """Each way to cover the hardest row. A column that has been tried is ruled out after."""
        alive, needs, spare, _ = node
        more, failures = self._more, self._failures
        hardest = min(needs, key=lambda row: (alive & more[row][0]).bit_count() / failures[row])
        failures[hardest] += not alive & more[hardest][0]
        while untried := alive & more[hardest][0]:
            index = (untried & -untried).bit_length() - 1
            cost, rows = self._columns[index]
            rest, left = alive & (1 << bisect_right(self._costs, spare - cost)) - 1, dict(needs)
            for row in rows:
                left[row] -= 1
                if left[row] < len(more[row]):
                    rest &= ~more[row][left[row]]
                if not left[row]:
                    del left[row]
            yield _Node(rest, left, spare - cost, index)
            alive ^= 1 << index
