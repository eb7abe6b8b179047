"""What a shop's rules cost, in a planner's words."""

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.report.blocks import Block


def rules_view(plan: Plan) -> list[Block]:
    """The jobs and machines that hold the plan back, if the rules do."""
    return []
