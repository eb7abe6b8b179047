"""Evidence for a lower bound."""

from collections.abc import Iterable
from fractions import Fraction

from attrs import frozen

from fpmsp_core.model.checks import sequence
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.numbers import Number, non_negative, whole


@frozen(init=False)
class Certificate:
    """An argument, which `verify` checks, that no schedule has an objective below `bound`.

    Without `weights` it is a crowding argument: of the `jobs` longest jobs, the `machines`
    machines that take the most of them cannot finish before `bound`.

    With `weights`, one for each job, it is a knapsack argument: before `bound`, the machines
    cannot carry the total weight. Times are first rounded down to multiples of `divisor` grains,
    a grain being the greatest common divisor of the ranked times.
    """

    bound: Fraction
    jobs: int
    machines: int
    weights: tuple[int, ...]
    divisor: int

    def __init__(
        self,
        bound: Number,
        *,
        jobs: int = 0,
        machines: int = 0,
        weights: Iterable[int] = (),
        divisor: int = 1,
    ) -> None:
        self.__attrs_init__(
            non_negative(bound, "a certificate's bound"),
            whole(jobs, "a certificate's jobs"),
            whole(machines, "a certificate's machines"),
            tuple(whole(w, "a certificate's weight") for w in sequence(weights, "weights")),
            whole(divisor, "a certificate's divisor", least=1),
        )
        if self.weights and (self.jobs or self.machines):
            raise FpmspError("a certificate has either weights, or jobs and machines; got both")
