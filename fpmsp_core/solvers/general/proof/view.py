"""A problem as the checker sees it."""

from collections.abc import Mapping
from fractions import Fraction

from fpmsp_core.checker.shop import Shop, Size
from fpmsp_core.solvers.problem import Groups, Problem, ShopProblem


class View:
    """The checker's shop, made from the problem's integers. Its times are objectives.

    Attributes:
        places: For each of the shop's jobs, its position in the problem.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.places = places = sorted(range(len(problem.order)), key=problem.order.__getitem__)
        sizes: list[Size] = [problem.sizes[k] for k in places]
        allowed = [tuple(range(len(problem.speeds)))] * len(places)
        if isinstance(problem, ShopProblem):
            sizes = [problem.own[k] or problem.sizes[k] for k in places]
            allowed = [problem.bundles[k].machines for k in places]
        rates = [speed / problem.unit for speed in problem.speeds]
        starts = [problem.head(i) / rate for i, rate in enumerate(rates)]
        self.shop = Shop(allowed, sizes, starts, rates)

    def groups(self, machines: Mapping[int, int]) -> Groups:
        """The problem's form of a machine for each of the shop's jobs."""
        groups: Groups = [[] for _ in self.problem.speeds]
        placed = self.problem.placed
        for job, machine in machines.items():
            if self.places[job] < placed:
                groups[machine].append(self.places[job])
        return groups

    def last_with(self, rooms: list[int]) -> Fraction:
        """The highest bound that has these rooms: the time at which one of them would grow."""
        shop = self.shop
        return min(
            start + max(room + (grain or 1), 0) / rate
            for room, grain, start, rate in zip(
                rooms, shop.grains, shop.starts, shop.rates, strict=True
            )
        )

    def after(self, bound: Fraction) -> Fraction:
        """The first later time at which a machine could finish. No objective lies between."""
        return self.last_with(self.shop.rooms(bound + self.tick))

    @property
    def tick(self) -> Fraction:
        """No two different times at which a machine could finish are as close as this."""
        return self.problem.unit / (1 << self.problem.shift)
