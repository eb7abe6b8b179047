"""An instance as JSON."""

from collections.abc import Callable, Mapping
from reprlib import repr as brief
from typing import TypeVar

from fpmsp_core.files import limits
from fpmsp_core.files.formats.json_values import Json, array, lossless, members, number, spelled
from fpmsp_core.files.numerals import plain_number
from fpmsp_core.files.source import Note
from fpmsp_core.files.tables.table import Faults
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.instance import Instance, Job, Machine
from fpmsp_core.model.ranking import CENTROID, SIGNED_DISTANCE, Ranking
from fpmsp_core.model.tfn import TFN

_Member = TypeVar("_Member", Job, Machine)

_RANKINGS = {"signed-distance": SIGNED_DISTANCE, "centroid": CENTROID}


def named_ranking(text: str) -> Ranking:
    """`signed-distance`, `centroid`, or a pessimism from 0 to 1."""
    try:
        key = text.strip().lower().replace("_", "-").replace(" ", "-")
        return _RANKINGS.get(key) or Ranking.pessimism(plain_number(text.strip()))
    except FpmspError:
        raise FpmspError(
            "the ranking must be signed-distance, centroid, or a pessimism from 0 to 1, "
            f"got {brief(text)}"
        ) from None


def to_json(instance: Instance) -> dict[str, Json]:
    """The instance, without loss."""
    limits.check_instance(instance)
    ranking = instance.ranking
    weights = [lossless(w) for w in (ranking.p_weight, ranking.q_weight, ranking.r_weight)]
    return {
        "ranking": next((name for name, known in _RANKINGS.items() if known == ranking), weights),
        "machines": [{"name": m.name, "speed": lossless(m.speed)} for m in instance.machines],
        "jobs": [
            {"name": job.name, "time": [lossless(x) for x in (job.time.p, job.time.q, job.time.r)]}
            for job in instance.jobs
        ],
    }


def from_json(
    name: str, value: Json, note: Note
) -> tuple[list[Job], list[Machine] | None, Ranking | None]:
    """The jobs, and the machines and ranking if it has them."""
    unknown: dict[str, None] = {}
    document = _fields(value, "the instance", ("jobs", "machines", "ranking"), unknown)
    faults = Faults(name)

    def each(
        key: str, limit: int, build: Callable[[Json, dict[str, None]], _Member]
    ) -> list[_Member]:
        entries = array(document[key], repr(key))
        limits.at_most(len(entries), limit, key)
        built: dict[str, _Member] = {}
        for index, entry in enumerate(entries):
            try:
                member = build(entry, unknown)
                if built.setdefault(member.name, member) is not member:
                    raise FpmspError(f"names must be unique, got {brief(member.name)} twice")
            except FpmspError as error:
                faults.add(f"{key}[{index}]", error)
        return list(built.values())

    jobs = each("jobs", limits.MAX_JOBS, _job)
    machines = each("machines", limits.MAX_MACHINES, _machine) if "machines" in document else None
    faults.check()
    if unknown:
        note(f"{name}: ignored the keys {brief(list(unknown))}")
    return jobs, machines, _ranking(document["ranking"]) if "ranking" in document else None


def _fields(
    value: Json, what: str, keys: tuple[str, ...], unknown: dict[str, None], required: int = 1
) -> Mapping[str, Json]:
    """An object's members under keys of any letter case. The first keys are required."""
    fields = members(value, what)
    if not all(key in keys for key in fields):
        folded = {key.strip().lower(): member for key, member in fields.items()}
        if len(folded) < len(fields):
            raise FpmspError(f"{what} has a key twice, among {brief(list(fields))}")
        unknown.update((key, None) for key in folded if key not in keys)
        value = folded
    return members(value, what, *keys[:required])


def _name(value: Json) -> str:
    if not isinstance(value, str):
        raise FpmspError(f"a name must be text, got {spelled(value)}")
    return str(value)


def _job(value: Json, unknown: dict[str, None]) -> Job:
    fields = _fields(value, "a job", ("name", "time"), unknown, required=2)
    name, time = _name(fields["name"]), fields["time"]
    try:
        if not isinstance(time, list):
            return Job(name, TFN.crisp(number(time, "the time")))
        if len(time) != 3:
            raise FpmspError(f"the time must be one number or three, got {spelled(time)}")
        return Job(name, TFN(*(number(point, "the time") for point in time)))
    except FpmspError as error:
        raise FpmspError(f"job {brief(name)}: {error}") from None


def _machine(value: Json, unknown: dict[str, None]) -> Machine:
    fields = _fields(value, "a machine", ("name", "speed"), unknown)
    return Machine(_name(fields["name"]), number(fields.get("speed", "1"), "the speed"))


def _ranking(value: Json) -> Ranking:
    if isinstance(value, list) and len(value) == 3:
        return Ranking(*(number(weight, "a ranking's weight") for weight in value))
    return named_ranking(value if isinstance(value, str) else spelled(value))
