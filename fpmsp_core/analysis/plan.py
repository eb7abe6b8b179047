"""What a planner hands out."""

from attrs import frozen

from fpmsp_core.analysis.risk import Risk
from fpmsp_core.model.result import Result
from fpmsp_core.solvers.alternatives import Alternatives


@frozen
class Plan:
    """A result, and the answers to further questions about it."""

    result: Result
    risk: Risk | None = None
    alternatives: Alternatives | None = None

    @property
    def unit(self) -> str | None:
        """The unit of its times, if known."""
        return self.result.schedule.instance.unit
