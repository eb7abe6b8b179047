"""Tells the rows that add up others from the jobs."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from fpmsp_core.model.numbers import total

Points: TypeAlias = tuple[Fraction, ...]

_WORDS = r"(?:grand |sub-? ?)?(?:totals?|totale|totaal|sum|summe|gesamt|somme|suma|合计|合計|σ)"
_LABEL = re.compile(rf"\W*{_WORDS}(?: time| duration| hours)?\W*", re.IGNORECASE)
_MENTION = re.compile(rf"\b{_WORDS}\b", re.IGNORECASE)


def is_total_label(name: str) -> bool:
    """Whether a name says "total" and no more."""
    return len(name) < 50 and bool(_LABEL.fullmatch(name))


def total_rows(labels: Sequence[str], points: Sequence[Points | None]) -> set[int]:
    """The rows that are blank or named like a total, and hold the sum of rows above them.

    The sum runs from the top or from the last total. It may be off by half a percent, as sums of
    rounded figures are. `points` has None for a row whose numbers cannot be read.
    """
    found: set[int] = set()
    section: list[Points] = []  # the rows since the last candidate
    nothing: Points = (Fraction(0),) * 3
    since_total = overall = nothing
    for index, (label, values) in enumerate(zip(labels, points, strict=True)):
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
