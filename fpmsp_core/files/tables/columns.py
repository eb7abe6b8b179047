"""Which columns of a header hold the times, the speeds and the names.

A *plain* heading says one thing and little else, as "Best case (h)" does. One with other words,
such as "Max temperature" or "Task mode", counts only on further evidence.
"""

from collections.abc import Sequence, Set
from typing import NamedTuple

from fpmsp_core.files.options import option
from fpmsp_core.files.quantities import UNITS
from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables.headings import FILLER, Heading

_POINTS = ("optimistic", "most likely", "pessimistic")
_TIMELY = headings.TIME | headings.MAYBE_TIME


class Choice(NamedTuple):
    """The columns of values, if any; and why the headings do not settle them, if they do not."""

    values: list[int]
    fault: str = ""


def advice() -> str:
    """The way out when the headings do not settle the columns."""
    three, one = option("columns", ["NAME", "P", "Q", "R"]), option("columns", ["NAME", "TIME"])
    return f"name the columns with {three} or {one}"


def time_columns(titles: Sequence[Heading], numeric: Set[int]) -> Choice:
    """The columns of p, q and r, or else of one time. `numeric` are those with numbers below."""
    titles = [[] if headings.NOT_TIME.intersection(title) else title for title in titles]
    for loose in False, True:
        low, likely, high = _points(titles, loose=loose)
        times = _single_times(titles, numeric, besides={*low, *high})
        if loose and times:
            break
        if len(low) == len(high) == 1 and not likely:
            between = range(low[0] + 1, high[0])
            likely = [c for c in between if len(between) == 1 and c in numeric] or times
        points = [low, likely, high] if low and likely and high else _lettered(titles)
        if points:
            return Choice([found[0] for found in points], _doubled(points))

    low, likely, high = points = _points(titles, loose=False)
    times = _single_times(titles, numeric, besides={*low, *high})
    lettered = [c for c, title in enumerate(titles) if headings.letter(title) in set("pqrom")]
    if len(lettered) > 1:
        return Choice(lettered, f"one of the three estimates has no column; {advice()}")
    if (low and high) or ((low or high) and (likely or not times)):
        missing = " or ".join(
            name for name, found in zip(_POINTS, points, strict=True) if not found
        )
        return Choice([*low, *likely, *high], f"no column holds the {missing} time; {advice()}")
    single = [column for column in likely if column in numeric] or times or likely
    return Choice(single[:1], _doubled([single]))


def speed_columns(titles: Sequence[Heading], numeric: Set[int]) -> Choice:
    """The column of speeds."""
    also = headings.MACHINE | headings.MAYBE_SPEED
    found = _plain(titles, headings.SPEED, also) or _having(titles, headings.SPEED)
    found = found or [c for c in _plain(titles, headings.MAYBE_SPEED, also) if c in numeric]
    return Choice(found[:1], "more than one column may hold the speed" if len(found) > 1 else "")


def name_columns(titles: Sequence[Heading], values: list[int], naming: Set[str]) -> list[int]:
    """The columns headed as names, likeliest first. A gap in the header ends the table."""
    end = next((c for c in range(max(values) + 1, len(titles)) if not titles[c]), len(titles))
    others = [[] if c in values else title for c, title in enumerate(titles[:end])]
    strong = _plain(others, naming, set()) or _having(others, naming)
    strong.sort(key=lambda c: bool(headings.LABEL.intersection(others[c])))
    weak = _plain(others, headings.LABEL, naming) or _having(others, headings.LABEL)
    return list(dict.fromkeys([*strong, *weak]))


def _having(titles: Sequence[Heading], meaning: Set[str]) -> list[int]:
    return [column for column, title in enumerate(titles) if not meaning.isdisjoint(title)]


def _plain(titles: Sequence[Heading], meaning: Set[str], also: Set[str]) -> list[int]:
    known = {*meaning, *also, *FILLER}
    return [
        c for c in _having(titles, meaning) if all(w in known or len(w) == 1 for w in titles[c])
    ]


def _points(titles: Sequence[Heading], *, loose: bool) -> list[list[int]]:
    """The columns for each point: plain, or with a word for a time; or with `loose`, any."""

    def find(among: Sequence[Heading], meaning: Set[str]) -> list[int]:
        others = [c for c in _having(among, meaning) if loose or headings.TIME & set(among[c])]
        return _plain(among, meaning, _TIMELY | headings.LOW) or others

    likely, high = find(titles, headings.LIKELY), find(titles, headings.HIGH)
    rest = [[] if c in likely or c in high else title for c, title in enumerate(titles)]
    low = find(rest, headings.LOW)
    if high and not low:  # beside a maximum, "min" is a minimum and not minutes
        low = find(rest, {"min"})
        low = [c for c in low if rest[c].count("min") > 1 or rest[c][0] == "min"] or low
    return [low, likely, high]


def _single_times(titles: Sequence[Heading], numeric: Set[int], besides: Set[int]) -> list[int]:
    """The columns with the best claim to be a time. Those that hold numbers come first."""
    titles = [[] if column in besides else title for column, title in enumerate(titles)]
    units = {word for word in UNITS if len(word) > 1}
    tiers = [
        _plain(titles, headings.TIME | {"min"}, _TIMELY | headings.JOB),
        _having(titles, headings.TIME),
        _plain(titles, headings.MAYBE_TIME | units, headings.JOB),
    ]
    filled = [[column for column in tier if column in numeric] for tier in tiers]
    return next(filter(None, [filled[0], tiers[0], *filled[1:], *tiers[1:]]), [])


def _lettered(titles: Sequence[Heading]) -> list[list[int]]:
    letters = [headings.letter(title) for title in titles]
    for scheme in headings.LETTERS:
        if set(scheme) <= set(letters):
            return [[c for c, found in enumerate(letters) if found == name] for name in scheme]
    return []


def _doubled(points: list[list[int]]) -> str:
    for found in points:
        if len(found) > 1:
            return f"columns {found[0] + 1} and {found[1] + 1} may hold the same time; {advice()}"
    return ""
