"""One plan, as a planner asks about it: when are we done, will we make it, who does what."""

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.analysis.risk import Risk
from fpmsp_core.checker.verdict import Verdict
from fpmsp_core.model.numbers import show
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.report import wording
from fpmsp_core.report.blocks import Bars, Block, Grid, Heading, Lead, Paragraph
from fpmsp_core.report.wording import figure
from fpmsp_core.solvers.alternatives import Alternatives

_ALTERNATIVES_SHOWN = 20
_CHANGES_SHOWN = 10


def headline(plan: Plan) -> str:
    """When the plan is done, how good that is, and the chance of meeting the deadline."""
    result, schedule = plan.result, plan.result.schedule
    unit = f" {plan.unit}" if plan.unit else ""
    text = f"Planned finish: {figure(result.objective)}{unit}, {wording.verdict(result)}."
    if plan.risk:
        chance = _chance(schedule, plan.risk)
        text += f" Chance of finishing by {figure(plan.risk.deadline)}{unit}: {chance}."
    return text


def plan_view(plan: Plan) -> list[Block]:
    """The blocks of a plan, the answer first."""
    result, schedule = plan.result, plan.result.schedule
    unit = f" {plan.unit}" if plan.unit else ""
    extent = (
        f"Best case {figure(schedule.best_case)}{unit}, worst case "
        f"{figure(schedule.worst_case)}{unit}, for {wording.size(schedule.instance)}."
    )
    if plan.risk is None and schedule.best_case < schedule.worst_case:
        extent += (
            " The planned finish is no promise: --deadline gives the chance of meeting a time."
        )
    blocks: list[Block] = [
        Lead(headline(plan)),
        Paragraph(extent),
        Heading("Who does what"),
        Bars(schedule, plan.risk.deadline if plan.risk else None),
    ]
    if plan.risk:
        blocks += _deadline(schedule, plan.risk)
    if plan.alternatives is not None:
        blocks += _alternatives(schedule, plan.alternatives)
    return [
        *blocks,
        Heading("How good the plan is"),
        Paragraph(
            f"The planned finish is the objective: the makespan, "
            f"{wording.points(schedule.makespan)}, ranked by {schedule.instance.ranking}. "
            f"{wording.proof(result)}"
        ),
    ]


def verdict_view(plan: Plan, verdict: Verdict) -> list[Block]:
    """What `verify` established about a saved plan, and what it could not."""
    lead = "Verified: the schedule, its figures and its bound."
    if verdict.unverified_bound is not None:
        lead = "Checked in part: the schedule and its figures, but not all of its bound."
    blocks: list[Block] = [Lead(lead), Paragraph(str(verdict))]
    exact = verdict.objective, verdict.certified_bound
    if any("/" in show(value) for value in exact):
        rounded = f"objective {figure(exact[0])}, certified bound {wording.bound(exact[1])}"
        blocks += [Paragraph(f"In round figures: {rounded}.")]
    if plan.alternatives is not None and plan.alternatives.complete:
        blocks += [Paragraph("That no other alternatives exist rests on exhaustive search alone.")]
    return blocks


def _chance(schedule: Schedule, risk: Risk) -> str:
    """Only the exact cases read as certain."""
    if risk.deadline >= schedule.worst_case:
        return "100%"
    if risk.deadline <= schedule.best_case:
        return "0%"
    percent = 100 * risk.probability
    return "under 1%" if percent < 1 else "over 99%" if percent > 99 else f"{percent:.0f}%"


def _deadline(schedule: Schedule, risk: Risk) -> list[Block]:
    rows = [
        ("Probability", _chance(schedule, risk), "How often every machine is done in time."),
        ("Median", figure(risk.median), "Half the time, all is done by then."),
        ("90th percentile", figure(risk.percentile_90), "Nine times in ten, all is done by then."),
        (
            "Possibility",
            wording.degree(risk.possibility),
            "Could we make it? 1 if the most likely times do; 0 if it takes a best case or better.",
        ),
        (
            "Necessity",
            wording.degree(risk.necessity),
            "Are we sure to? 1 if even the worst case does; 0 if the likely times leave no room.",
        ),
    ]
    return [
        Heading(f"The deadline of {figure(risk.deadline)}"),
        Grid(("Measure", "Value", "What it means"), "<><", rows),
        Paragraph(
            f"The first three come from {risk.samples:,} samples, and assume that each job's time "
            "is triangular and independent of the others. If jobs tend to run late together, the "
            "spread is wider. The last two are exact and assume no independence."
        ),
    ]


def _alternatives(schedule: Schedule, found: Alternatives) -> list[Block]:
    rows = [
        (str(k), figure(other.objective), figure(other.worst_case), _changes(schedule, other))
        for k, other in enumerate(found.schedules[:_ALTERNATIVES_SHOWN], start=1)
    ]
    text = f"{wording.count(len(found), 'plan')} at least as good as the one above"
    text += "; there are no others" if found.complete else "; there may be more"
    text += ", not counting swaps of machines of equal speed."
    if len(found) > len(rows):
        text += f" The first {len(rows)} are shown; a .json file holds all."
    header = ("Plan", "Objective", "Worst case", "Changes to the plan above")
    return [Heading("Alternatives"), Paragraph(text), Grid(header, ">>><", rows)]


def _changes(schedule: Schedule, other: Schedule) -> str:
    moves = [(j, m) for j, m in other.assignment.items() if schedule.assignment[j] != m]
    shown = [f"{wording.name(j, 30)} to {wording.name(m, 30)}" for j, m in moves[:_CHANGES_SHOWN]]
    more = f", and {len(moves) - len(shown):,} more" if len(moves) > len(shown) else ""
    return ", ".join(shown) + more or "none"
