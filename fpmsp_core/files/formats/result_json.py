"""A result as JSON that stands alone, and the check of such a file's figures."""

from collections.abc import Mapping
from fractions import Fraction
from math import isclose
from typing import TypeAlias, cast, get_args

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.analysis.risk import risk
from fpmsp_core.analysis.timetable import FLOAT_LIMIT
from fpmsp_core.files import limits
from fpmsp_core.files.formats import certificate_json, instance_json
from fpmsp_core.files.formats.json_values import (
    Json,
    Numeral,
    array,
    integer,
    members,
    number,
    parse,
    spelled,
)
from fpmsp_core.files.source import FilePath, Source, located
from fpmsp_core.model.checks import one_of
from fpmsp_core.model.errors import FpmspError, VerificationError
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.ranking import SIGNED_DISTANCE
from fpmsp_core.model.result import Result, StopReason
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.tfn import TFN
from fpmsp_core.solvers.alternatives import Alternatives
from fpmsp_core.solvers.reduction import reduce

FORMAT = 1

_Document: TypeAlias = dict[str, Json]

_DIGITS = 1000  # in a figure, which is a quotient of sums of the instance's numbers
_REQUIRED = ("instance", "assignment", "exact", "certificate", "stop_reason", "searched")
_SAMPLED = ("probability", "median", "percentile_90")
_SAMPLED_PATHS = {f"deadline.{key}" for key in _SAMPLED}


def to_json(plan: Plan) -> _Document:
    """The document to save: the figures first, then the long parts."""
    result = plan.result
    instance = instance_json.to_json(result.schedule.instance)
    return {
        "format": FORMAT,
        **_figures(plan),
        "unit": plan.unit,
        "stop_reason": result.stop_reason,
        "searched": result.searched,
        "seconds": result.seconds,
        "assignment": dict(result.schedule.assignment),
        **certificate_json.to_json(result.certificate),
        "instance": instance,
    }


def read_result(path: FilePath) -> Result:
    """Open a saved result, and recompute every figure in the file. `verify` checks its bound.

    Raises:
        FileError: The file is not a result.
        VerificationError: Its assignment is not a schedule, or a figure does not follow from it.
    """
    return read_plan(path).result


def read_plan(path: FilePath) -> Plan:
    """Like `read_result`, with the deadline's figures and the alternatives."""
    source = Source.open(path)
    with located(source.name):
        parsed = parse(source.name, source.text(None, lambda _: None))
        document = members(parsed, "a result", "format")
        if integer(document["format"], "'format'") != FORMAT:
            raise FpmspError(f"this release reads format {FORMAT}, got {document['format']}")
        members(parsed, "a result", *_REQUIRED)
        jobs, machines, ranking = instance_json.from_json(
            source.name, document["instance"], lambda _: None
        )
        instance = Instance(jobs, machines or (), ranking or SIGNED_DISTANCE)
        limits.check_instance(instance)
    try:
        plan = _plan(document, instance)
        _compare(dict(document), _figures(plan), "")
    except FpmspError as error:
        raise VerificationError(f"{source.name}: {error}") from None
    return plan


def _figures(plan: Plan) -> _Document:
    """All that follows from the rest of a document."""
    result, schedule = plan.result, plan.result.schedule
    figures: _Document = {
        **_schedule_figures(schedule),
        "lower_bound": float(result.lower_bound),
        "gap": float(result.gap),
        "optimal": result.optimal,
        "exact": {"objective": str(result.objective), "lower_bound": str(result.lower_bound)},
        "completion_times": {m: _points(time) for m, time in schedule.completion_times.items()},
    }
    if (odds := plan.risk) is not None:
        figures["deadline"] = {
            "time": float(odds.deadline),
            "possibility": float(odds.possibility),
            "necessity": float(odds.necessity),
            **{key: getattr(odds, key) for key in _SAMPLED},
            "exact_time": str(odds.deadline),
            "samples": odds.samples,
            "seed": odds.seed,
        }
    if plan.alternatives is not None:
        figures["alternatives"] = {
            "complete": plan.alternatives.complete,
            "schedules": [
                {**_schedule_figures(other), "assignment": dict(other.assignment)}
                for other in plan.alternatives
            ],
        }
    return figures


def _schedule_figures(schedule: Schedule) -> _Document:
    return {
        "objective": float(schedule.objective),
        "makespan": _points(schedule.makespan),
        "best_case": float(schedule.best_case),
        "worst_case": float(schedule.worst_case),
    }


def _points(time: TFN) -> Json:
    return [float(time.p), float(time.q), float(time.r)]


def _plan(document: Mapping[str, Json], instance: Instance) -> Plan:
    """Build from the primary facts alone."""
    schedule = _schedule(instance, document["assignment"])
    exact = members(document["exact"], "'exact'", "lower_bound")
    reason = one_of(document["stop_reason"], get_args(StopReason), "'stop_reason'")
    bound = _exact(exact["lower_bound"], "'lower_bound'")
    certificate = certificate_json.from_json(document)
    searched = _truth(document["searched"], "'searched'")
    result = Result(
        schedule,
        bound,
        certificate,
        cast(StopReason, reason),
        searched=certificate_json.is_searched(searched, bound, certificate),
        seconds=number(document.get("seconds", "0"), "'seconds'"),
    )
    odds = others = None
    if "deadline" in document:
        asked = members(document["deadline"], "'deadline'", "exact_time", "samples", "seed")
        samples, seed = integer(asked["samples"], "'samples'"), integer(asked["seed"], "'seed'")
        time = _exact(asked["exact_time"], "'exact_time'")
        odds = risk(schedule, time, samples=samples, seed=seed)
    if "alternatives" in document:
        others = _alternatives(result, document["alternatives"])
    return Plan(result, odds, others)


def _exact(value: Json, what: str) -> Fraction:
    exact = number(value, what, _DIGITS)
    if abs(exact) > FLOAT_LIMIT:
        raise FpmspError(f"{what} is out of range, at {spelled(value)}")
    return exact


def _truth(value: Json, what: str) -> bool:
    if not isinstance(value, bool):
        raise FpmspError(f"{what} must be true or false, got {spelled(value)}")
    return value


def _schedule(instance: Instance, value: Json) -> Schedule:
    return Schedule.from_assignment(instance, cast(dict[str, str], members(value, "'assignment'")))


def _alternatives(result: Result, value: Json) -> Alternatives:
    schedule = result.schedule
    fields = members(value, "'alternatives'", "schedules", "complete")
    others = tuple(
        _schedule(schedule.instance, members(entry, "an alternative", "assignment")["assignment"])
        for entry in array(fields["schedules"], "'schedules'")
    )
    complete = _truth(fields["complete"], "'complete'")
    ranks = [(other.objective, other.worst_case) for other in others]
    if not others or ranks != sorted(ranks):
        raise FpmspError("the alternatives are missing or out of order")
    if ranks[0][0] < result.lower_bound or ranks[-1][0] > schedule.objective:
        raise FpmspError("an alternative is below the lower bound, or worse than the schedule")
    problem = reduce(schedule.instance)
    own, *listed = (problem.signature(problem.groups(other)) for other in (schedule, *others))
    if len(set(listed)) < len(listed) or (complete and own not in listed):
        raise FpmspError("an alternative is listed twice, or a complete list lacks the schedule")
    return Alternatives(others, complete)


def _compare(saved: Json, computed: Json, path: str) -> None:
    """Every computed figure must be in the file. Only the sampled ones may differ by rounding."""
    if isinstance(computed, dict):
        fields = members(saved, repr(path or "a result"), *computed)
        if path.endswith("completion_times") and len(fields) != len(computed):
            raise FpmspError(f"{path} has a machine that the instance has not")
        for key, figure in computed.items():
            _compare(fields[key], figure, f"{path}.{key}".lstrip("."))
    elif isinstance(computed, list) and isinstance(saved, list) and len(saved) == len(computed):
        for index, figure in enumerate(computed):
            _compare(saved[index], figure, f"{path}[{index}]")
    elif not _same(saved, computed, sampled=path in _SAMPLED_PATHS):
        raise FpmspError(
            f"{path} is {spelled(saved)} in the file, but is really {spelled(computed)}"
        )


def _same(saved: Json, computed: Json, *, sampled: bool) -> bool:
    if isinstance(computed, bool | str | list):
        return saved == computed and type(saved) is type(computed)
    tolerance = 1e-9 if sampled else 0
    return isinstance(saved, Numeral) and isclose(
        float(saved), cast(float, computed), rel_tol=tolerance
    )
