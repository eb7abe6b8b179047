"""What the usual column headings mean."""

import re
from collections.abc import Sequence
from unicodedata import combining, normalize

from fpmsp_core.files.quantities import UNITS
from fpmsp_core.files.table import Cell


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


LOW = _set(
    "optimistic optimist opt best minimum minimal low lower lowest lo shortest fastest least "
    "optimistisch optimiste optimista otimista ottimistico minimo 乐观 楽観"
)
LIKELY = _set(
    "likely mostlikely ml mode modal realistic probable normal nominal typical mid middle medium "
    "guess wahrscheinlich wahrscheinlichste realistisch realiste provavel probabile 最可能"
)
HIGH = _set(
    "pessimistic pessimist pess pes worst max maximum maximal high higher highest hi upper longest "
    "slowest pessimistisch pessimiste pesimista pessimista pessimistico maximo 悲观 悲観"
)
TIME = _set(
    "time times duration durations length effort work estimate estimates estimated est expected "
    "processing runtime size tfn mean average dauer zeit duree temps duracion tiempo 时间 時間"
)
JOB = _set(
    "name names job jobs task tasks activity activities title aufgabe vorgang auftrag tache nom "
    "tarea nombre tarefa 名称 任务 工件"
)
MACHINE = _set("name machine machines worker resource person server line maschine maquina nom")
LABEL = _set("id no nr number code key label description item order part piece operation wbs")
SPEED = _set("speed speeds rate velocity factor v geschwindigkeit vitesse velocidad 速度")

UNHONOURED = {
    "precedences": _set(
        "predecessor predecessors pred preds precedence precedences depends dependency "
        "dependencies prerequisite prerequisites successor successors after vorganger"
    ),
    "quantities": _set("quantity qty count copies"),
    "due dates": _set("due deadline"),
    "release dates": _set("release"),
    "set-up times": _set("setup changeover"),
    "fixed assignments": _set("machine assigned assignee resource"),
}
"""Columns that a planner may expect to count, by what the model lacks."""

LETTERS = (("p", "q", "r"), ("o", "m", "p"), ("a", "m", "b"), ("a", "b", "c"), ("l", "m", "u"))
"""Three points by letter. Only a whole set tells: p is the least in one, the most in another."""

_FILLER = _set("most case value point in the of bound relative plus mas am hh mm ss") | set(UNITS)


def words(cell: Cell) -> list[str]:
    """A heading's words, in small letters and without accents."""
    if not isinstance(cell, str) or len(cell) > 200:
        return []
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", cell)
    bare = "".join(char for char in normalize("NFKD", spaced) if not combining(char))
    return re.findall(r"[^\W_]+", bare.casefold())


def matching(
    headings: Sequence[list[str]], meaning: frozenset[str], also: frozenset[str] = TIME
) -> list[int]:
    """The columns whose heading has this meaning. Those that say nothing else come alone."""
    found = [column for column, heading in enumerate(headings) if meaning.intersection(heading)]
    known = meaning | also | _FILLER
    plain = [c for c in found if all(w in known or len(w) == 1 for w in headings[c])]
    return plain or found


def is_plain_time(heading: list[str]) -> bool:
    """Whether a heading says that it is a time, and little else."""
    timely = TIME | {word for word in UNITS if len(word) > 1} | {"t", "p", "d"}
    return bool(timely.intersection(heading)) and set(heading) <= timely | _FILLER | JOB


def letter(heading: list[str]) -> str:
    """The letter that a heading such as `P`, `t_o`, `tm` or `q (min)` comes down to, or nothing."""
    rest = [word for word in heading if word not in TIME and word != "t"]
    if rest and re.fullmatch("t?[a-z]", rest[0]) and set(rest[1:]) <= _FILLER | {"i", "j"}:
        return rest[0][-1]
    return ""


def is_unit(text: str) -> bool:
    """Whether a cell names a unit, or has no words at all."""
    return len(text) < 30 and set(words(text)) <= _FILLER | {"unit", "units", "x"}


def is_minutes_and_seconds(heading: list[str]) -> bool:
    """Whether a heading says that 1:30 is a minute and a half."""
    return "ss" in heading and not {"h", "hh"}.intersection(heading)


def unit(heading: list[str], *, least: bool) -> str | None:
    """The unit that a heading names. In that of the `least` point, one "min" may be no unit."""
    rest = list(heading)
    if least and "min" in rest and not LOW.intersection(rest) and not letter(rest):
        rest.remove("min")
    if "mm" in rest:
        return None  # a clock format, whose h is no unit
    # A lone m, or a letter that comes first, names a point rather than a unit.
    named = [w for k, w in enumerate(rest) if w in UNITS and w != "m" and (k or len(w) > 1)]
    return UNITS[named[-1]] if named else None
