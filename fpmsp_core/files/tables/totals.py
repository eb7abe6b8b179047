"""Tells the rows that add up others from the jobs."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from fpmsp_core.model.numbers import total

Points: TypeAlias = tuple[Fraction, ...]

_WORDS = r"(?:grand |sub-? ?)?(?:totals?|totale|totaal|sum|summe|gesamt|somme|suma|合计|合計|σ)"
_LABEL = re.compile(rf"\W*{_WORDS}(?: time| duration| hours)? ?(?:\(\w+\))?\W*", re.IGNORECASE)
_LINE = re.compile(rf"\W*{_WORDS}\W+\d", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(?:average|avg|mean|median|min|max|minimum|maximum|count|deadline)\W*", re.IGNORECASE
)
_MENTION = re.compile(rf"\b{_WORDS}\b", re.IGNORECASE)


def is_total_label(name: str) -> bool:
    """Whether a name says "total" and no more."""
    return len(name) < 50 and bool(_LABEL.fullmatch(name))


def is_total_line(text: str) -> bool:
    """Whether a text is a total with its figure, such as "Total: 5 hours"."""
    return bool(_LINE.match(text[:50]))


def is_statistic(name: str) -> bool:
    """Whether a name says "average" or the like, and no more."""
    return len(name) < 50 and bool(_STATISTIC.fullmatch(name))


def sounds_like_summary(name: str) -> bool:
    """Whether a name speaks of a total, or is that of a statistic."""
    return bool(_MENTION.search(name)) or is_statistic(name)


def total_rows(labels: Sequence[str], points: Sequence[Points | None]) -> set[int]:
    """The rows that are blank or named like a total, and hold the sum of rows above them.

    The sum runs from the top or from the last total. It may be off by half a percent, as sums of
    rounded figures are. Statistics just under a total go with it. `points` has None for a row
    whose numbers cannot be read.
    """
    found: set[int] = set()
    section: list[Points] = []  # the rows since the last candidate
    nothing: Points = (Fraction(0),) * 3
    since_total = overall = nothing
    for index, (label, values) in enumerate(zip(labels, points, strict=True)):
        if index - 1 in found and is_statistic(label):
            found.add(index)
            continue
        if values is None:
            if is_total_label(label):
                found.add(index)
            continue
        if not label or _MENTION.search(label):
            sums = [total(row[k] for row in section) for k in range(3)]
            since_total = tuple(a + b for a, b in zip(since_total, sums, strict=True))
            overall = tuple(a + b for a, b in zip(overall, sums, strict=True))
            section = []
            certain = index > 1 or is_total_label(label)
            if certain and (adds_up(values, since_total) or adds_up(values, overall)):
                found.add(index)
                since_total = nothing
                continue
        section.append(values)
    return found


def adds_up(values: Points, sums: Sequence[Fraction]) -> bool:
    """Whether each value is its sum, give or take rounding."""
    pairs = zip(values, sums, strict=True)
    return any(sums) and all(200 * abs(value - exact) <= exact for value, exact in pairs)
