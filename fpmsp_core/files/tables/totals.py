"""Tells the rows that add up others from the jobs."""

import re
from collections.abc import Sequence, Set
from fractions import Fraction
from itertools import compress, count
from operator import not_

from fpmsp_core.files.tables.vocabulary import STATISTIC, TOTAL
from fpmsp_core.model.numbers import total

_WORDS = rf"(?:grand |sub-? ?)?(?:{'|'.join(sorted(TOTAL))})"
_LABEL = re.compile(rf"\W*{_WORDS}(?: time| duration| hours)? ?(?:\(\w+\))?\W*", re.IGNORECASE)
_LINE = re.compile(rf"\W*{_WORDS}\W+\d", re.IGNORECASE)
_STATISTIC = re.compile(rf"(?:{'|'.join(sorted(STATISTIC))})\W*", re.IGNORECASE)
_MENTION = re.compile(rf"\b{_WORDS}\b|[合总總小][计計]$", re.IGNORECASE)
_EARLY = 200  # rows, each of which is checked for being a sum, whatever it is called

Columns = Sequence[Sequence[Fraction | None]]


def is_total_label(name: str) -> bool:
    """Whether a name says "total" and no more."""
    return len(name) < 50 and bool(_LABEL.fullmatch(name))


def is_total_line(text: str) -> bool:
    """Whether a text is a total with its figure, such as "Total: 5 hours"."""
    return bool(_LINE.match(text[:50]))


def is_statistic(name: str) -> bool:
    """Whether a name says "average" or the like, and no more."""
    return len(name) < 50 and bool(_STATISTIC.fullmatch(name))


def summary_names(labels: Sequence[str]) -> list[int]:
    """The rows whose names speak of a total, or are those of a statistic."""
    text = "\n".join(labels).casefold()  # one look at all the names rules out most words
    present = [word for word in TOTAL | STATISTIC if word.casefold() in text]
    if not present:
        return []
    hits = compress(count(), map(re.compile("|".join(present), re.IGNORECASE).search, labels))
    return [k for k in hits if _MENTION.search(labels[k]) or is_statistic(labels[k])]


def total_rows(
    labels: Sequence[str], columns: Columns, named: Set[int], said: Set[int]
) -> tuple[set[int], set[int]]:
    """The rows that sum up others, and the rows that only may.

    A total holds the sum of the rows above it, from the top or from the last total; or it is the
    first row, and holds the sum of all below. Statistics just under a total go with it. `named`
    are the `summary_names`, and the rows in `said` are totals whatever they hold.
    """
    end = len(labels)
    called = {k for k in named if not is_statistic(labels[k])}
    called |= {*compress(count(), map(not_, labels))}
    found: set[int] = set()
    doubtful = set(named)
    overall = section = [Fraction(0)] * len(columns)
    done = rows = 0
    last = [end - 1] if end > _EARLY and _is_large(columns, end - 1, end - _EARLY) else []
    marked = {*named, *called, *said}
    for k in sorted({*range(min(end, _EARLY)), *last, *marked}):
        if k not in marked and 2 * (columns[-1][k] or 0) < section[-1]:
            continue  # far too small, as nearly all are
        sums = [total(filter(None, column[done:k])) for column in columns]
        overall, section = (
            [a + b for a, b in zip(x, sums, strict=True)] for x in (overall, section)
        )
        rows, done = rows + k - done, k
        values = [column[k] for column in columns]
        fits = _adds_up(values, section) or _adds_up(values, overall)
        if k in said or (k - 1 in found and is_statistic(labels[k])):
            is_total = True
        elif k in called:
            is_total = fits and (k > 1 or is_total_label(labels[k]))
        else:
            rows = rows if _adds_up(values, section) else k - len(found) if fits else rows
            is_total = fits and _is_no_chance(labels, columns, k, rows, (section, overall))
            doubtful |= {k} if fits and k == end - 1 > 2 else set()
        if is_total:
            found.add(k)
            section, rows, done = [Fraction(0)] * len(columns), 0, k + 1
    if end > 2 and not found and _is_large(columns, 0, 1):
        rest = [total(filter(None, column[1:])) for column in columns]
        fits = _adds_up([column[0] for column in columns], rest)
        if fits and (0 in called or _is_no_chance(labels, columns, 0, end - 1, [rest])):
            found.add(0)
    return found, doubtful - found


def _is_large(columns: Columns, k: int, start: int) -> bool:
    """Whether a row is large enough to be the sum of rows from `start` on. This is quick."""
    others = columns[-1][start : min(start + _EARLY - 1, k or len(columns[-1]))]
    return 101 * (columns[-1][k] or 0) >= 100 * total(filter(None, others))


def _adds_up(values: Sequence[Fraction | None], sums: Sequence[Fraction]) -> bool:
    """Whether each value is its sum, give or take the half percent of rounding."""
    pairs = zip(values, sums, strict=True)
    return any(sums) and all(200 * abs((value or 0) - exact) <= exact for value, exact in pairs)


def _is_no_chance(
    labels: Sequence[str], columns: Columns, k: int, rows: int, sums: Sequence[Sequence[Fraction]]
) -> bool:
    """Whether a row with an ordinary name that adds up so many others must be meant to.

    Small times add up by chance, as 2 and 3 do to 5. So two of three signs are needed: it sums
    three rows or more; it is first or last; its columns are sums that do not follow from each
    other. Whole numbers must add up exactly, and a name that carries on a series is a job's.
    """
    values, beside = [column[k] or Fraction(0) for column in columns], k - 1 if k else 1
    are_whole = all(value.denominator == 1 for value in [*values, *sums[-1]])
    if rows < 2 or (are_whole and values not in map(list, sums)):
        return False
    stems = {re.sub(r"\d+|\b[A-Za-z]\b", "#", labels[j][:100]) for j in (k, beside)}
    near = [column[beside] or Fraction(0) for column in columns]
    is_varied = any(a * near[-1] != b * values[-1] for a, b in zip(values, near, strict=True))
    return len(stems) > 1 and (rows > 2) + (k in (0, len(labels) - 1)) + is_varied >= 2
