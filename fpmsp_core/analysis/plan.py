"""What a planner hands out."""

from attrs import frozen

from fpmsp_core.analysis.risk import Risk
from fpmsp_core.model.result import Result
from fpmsp_core.solvers.alternatives import Alternatives


@frozen
class Plan:
    """A result, the answers to further questions about it, and the unit of its times if known."""

    result: Result
    risk: Risk | None = None
    alternatives: Alternatives | None = None
    unit: str | None = None
