"""The words of column headings, and what they mean."""

import re
from typing import TypeAlias
from unicodedata import combining, normalize

from fpmsp_core.files.quantities import UNITS
from fpmsp_core.files.tables.table import Cell

Heading: TypeAlias = list[str]


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


LOW = _set(
    "optimistic optimist opt best minimum minimal low lower lowest lo short shortest fast fastest "
    "least optimistisch optimiste optimista otimista ottimistico minimo 乐观 楽観"
)
LIKELY = _set(
    "likely mostlikely ml mode modal realistic probable normal nominal typical mid middle medium "
    "guess wahrscheinlich wahrscheinlichste realistisch realiste provavel probabile 最可能"
)
HIGH = _set(
    "pessimistic pessimist pess pes worst max maximum maximal high higher highest hi upper long "
    "longest slow slowest pessimistisch pessimiste pesimista pessimista pessimistico maximo "
    "悲观 悲観"
)
TIME = _set(
    "time times duration durations effort estimate estimates runtime tfn seconds minutes mins "
    "hours hrs days weeks dauer zeit stunden minuten duree temps heures duracion tiempo 时间 時間"
)
MAYBE_TIME = _set("length size work estimated est expected processing mean average t p d min h")
"""These name a time only when nothing else does."""

NOT_TIME = _set(
    "cost costs price rate pay wage budget temp temperature weight qty quantity count priority "
    "speed start finish end date due release setup changeover"
)
JOB = _set(
    "name names job jobs task tasks activity activities title aufgabe vorgang auftrag tache nom "
    "tarea nombre tarefa 名称 任务 工件"
)
MACHINE = _set("name machine machines worker resource person server line maschine maquina nom")
LABEL = _set(
    "id no nr number code key label description summary item order part piece operation wbs work"
)
SPEED = _set("speed speeds velocity geschwindigkeit vitesse velocidad 速度")
MAYBE_SPEED = _set("efficiency productivity factor v")
UNIT = _set("unit units uom einheit unite unidad")

FILLER = _set("most case value point in the of bound relative plus mas am hh mm ss") | set(UNITS)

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

_CLOCK_STYLES = {
    "mm:ss": re.compile(r"(?<![:\w])(?:mm?|mins?) ?: ?(?:ss?|secs?)\b", re.IGNORECASE),
    "h.mm": re.compile(r"\bhh?[.,]mm\b", re.IGNORECASE),
    "h:mm": re.compile(r"\bhh?\]? ?: ?(?:mm?|mins?)\b", re.IGNORECASE),
}


def words(cell: Cell) -> Heading:
    """A heading's words, in small letters and without accents."""
    if not isinstance(cell, str) or len(cell) > 200:
        return []
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", cell)
    bare = "".join(char for char in normalize("NFKD", spaced) if not combining(char))
    return re.findall(r"[^\W_]+", bare.casefold())


def letter(heading: Heading) -> str:
    """The letter that a heading such as `P`, `t_o`, `tm` or `q (min)` comes down to, or nothing."""
    rest = [word for word in heading if word not in TIME and word != "t"]
    if rest and re.fullmatch("t?[a-z]", rest[0]) and set(rest[1:]) <= FILLER | {"i", "j"}:
        return rest[0][-1]
    return ""


def is_for_names(cell: Cell) -> bool:
    """Whether a heading says that names are below it, and no more."""
    heading = words(cell)
    return bool(heading) and set(heading) <= JOB | MACHINE | LABEL


def is_unit(cell: Cell) -> bool:
    """Whether a cell names a unit, or has no words at all."""
    return isinstance(cell, str) and len(cell) < 30 and set(words(cell)) <= FILLER | UNIT | {"x"}


def clock_style(cell: Cell) -> str | None:
    """How a heading says that times are typed: `mm:ss`, `h.mm` or `h:mm`."""
    return next((style for style, form in _CLOCK_STYLES.items() if form.search(str(cell))), None)


def unit(cell: Cell, *, least: bool) -> str | None:
    """The unit that a heading names. In that of the `least` point, one "min" may be no unit."""
    if clock_style(cell):
        return None
    rest = words(cell)
    if least and "min" in rest and not LOW.intersection(rest) and not letter(rest):
        rest.remove("min")
    # A lone m, or a letter that comes first, names a point rather than a unit.
    named = [w for k, w in enumerate(rest) if w in UNITS and w != "m" and (k or len(w) > 1)]
    return UNITS[named[-1]] if named else None
