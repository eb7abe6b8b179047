"""What a saved plan holds.

A result without rules is format 1. A rule or a promise makes it format 2, so that a release that
knows neither refuses the file, and does not check it without them.
"""

from typing import TypeAlias

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.files.formats import certificate_json, instance_json
from fpmsp_core.files.formats.json_values import Json
from fpmsp_core.model.promise import Promise
from fpmsp_core.model.result import Result
from fpmsp_core.model.rules import has_rules
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.tfn import TFN

Document: TypeAlias = dict[str, Json]

FORMATS = (1, 2)
SAMPLED = ("probability", "median", "percentile_90")


def least_format(plan: Plan) -> int:
    """The oldest format that can hold a plan."""
    instance = plan.schedule.instance
    if isinstance(plan.outcome, Promise) or has_rules(instance.jobs, instance.machines):
        return 2
    argument = plan.outcome.certificate.fallback or plan.outcome.certificate
    return 2 if argument.tree or argument.prices else 1


def to_json(plan: Plan) -> Document:
    """The document to save: the figures first, then the long parts."""
    outcome, schedule = plan.outcome, plan.schedule
    instance = instance_json.to_json(schedule.instance)  # first, as it holds numbers to the limits
    document: Document = {"format": least_format(plan)}
    if isinstance(outcome, Promise):
        document["promise"] = _promise(outcome)
    document |= figures(plan)
    document |= {
        "unit": instance.pop("unit", None),
        "stop_reason": outcome.stop_reason,
        "seconds": outcome.seconds,
        "assignment": dict(schedule.assignment),
    }
    if isinstance(outcome, Promise):
        document["baseline"] = dict(outcome.baseline.assignment)
    else:
        document |= {"searched": outcome.searched, **certificate_json.to_json(outcome.certificate)}
    return document | {"instance": instance}


def figures(plan: Plan) -> Document:
    """All that follows exactly, or by seeded sampling, from the rest of a document."""
    schedule = plan.schedule
    found = _schedule_figures(schedule)
    if isinstance(result := plan.outcome, Result):
        found |= {
            "lower_bound": float(result.lower_bound),
            "gap": float(result.gap),
            "optimal": result.optimal,
            "exact": {"objective": str(result.objective), "lower_bound": str(result.lower_bound)},
        }
    found["completion_times"] = {m: _points(t) for m, t in schedule.completion_times.items()}
    if (odds := plan.risk) is not None:
        found["deadline"] = {
            "time": float(odds.deadline),
            "possibility": float(odds.possibility),
            "necessity": float(odds.necessity),
            **{key: getattr(odds, key) for key in SAMPLED},
            "exact_time": str(odds.deadline),
            "samples": odds.samples,
            "seed": odds.seed,
        }
    if plan.alternatives is not None:
        found["alternatives"] = {
            "complete": plan.alternatives.complete,
            "schedules": [
                {**_schedule_figures(other), "assignment": dict(other.assignment)}
                for other in plan.alternatives
            ],
        }
    return found


def _promise(promise: Promise) -> Json:
    fields: Document = {
        "time": promise.time,
        "chance": promise.chance,
        "exhaustive": promise.exhaustive,
    }
    for key, asked in ("confidence", promise.confidence), ("deadline", promise.deadline):
        if asked is not None:
            fields[key] = str(asked)
    if promise.slowdown is not None:
        fields["slowdown"] = instance_json.time_json(promise.slowdown)
    return fields


def _schedule_figures(schedule: Schedule) -> Document:
    return {
        "objective": float(schedule.objective),
        "makespan": _points(schedule.makespan),
        "best_case": float(schedule.best_case),
        "worst_case": float(schedule.worst_case),
    }


def _points(time: TFN) -> Json:
    return [float(time.p), float(time.q), float(time.r)]
