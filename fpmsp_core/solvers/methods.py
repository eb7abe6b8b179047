"""`solve`, the GA and LPT behind one call, for callers that choose a method by name."""

from collections.abc import Callable
from time import perf_counter
from typing import Literal, TypeAlias

from attrs import frozen

from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.numbers import Number
from fpmsp_core.model.result import Result
from fpmsp_core.solvers.paper.genetic import genetic
from fpmsp_core.solvers.paper.lpt import Rule, lpt
from fpmsp_core.solvers.solve import Progress, solve, with_bound

Name: TypeAlias = Literal["best", "ga", "lpt"]


@frozen(kw_only=True)
class Method:
    """A method with its settings. Each takes those that it has an argument for."""

    name: Name
    rule: Rule
    time_limit: Number | None
    work_limit: int | None
    seed: int
    gap: Number
    repeatable: bool

    def __attrs_post_init__(self) -> None:
        if self.repeatable and self.name == "ga":
            raise FpmspError(
                "the GA selects in floating point, so its plan may differ between computers; "
                "choose another method, or save its plan and share that"
            )

    def run(
        self,
        instance: Instance,
        progress: Callable[[Progress | int], object],
        should_stop: Callable[[], bool],
    ) -> Result:
        """The method's schedule with a bound. The GA's progress is a count of iterations."""
        if self.name == "lpt":
            started = perf_counter()
            return with_bound(lpt(instance, self.rule), seconds=perf_counter() - started)
        if self.name == "ga":
            evolved = genetic(
                instance,
                self.seed,
                time_limit=self.time_limit,
                progress=progress,
                should_stop=should_stop,
            )
            return with_bound(evolved.schedule, evolved.stop_reason, evolved.seconds)
        return solve(
            instance,
            self.time_limit,
            self.seed,
            self.gap,
            work_limit=self.work_limit,
            progress=progress,
            should_stop=should_stop,
            repeatable=self.repeatable,
        )
