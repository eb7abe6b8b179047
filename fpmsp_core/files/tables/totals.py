"""Tells the rows that add up others from the jobs."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from itertools import compress, count, pairwise
from operator import add

from attrs import frozen

from fpmsp_core.files.tables.vocabulary import NOTHING, STATISTIC, TOTAL
from fpmsp_core.model.numbers import total

_WORDS = rf"(?:grand |sub-? ?)?(?:{'|'.join(sorted(TOTAL))})"
_LABEL = re.compile(rf"\W*{_WORDS}(?: time| duration| hours)? ?(?:\(\w+\))?\W*", re.IGNORECASE)
_LINE = re.compile(rf"\W*{_WORDS}\W+\d", re.IGNORECASE)
_STATISTIC = re.compile(rf"(?:{'|'.join(sorted(STATISTIC))})\W*", re.IGNORECASE)
_MENTION = re.compile(rf"\b{_WORDS}\b|[合总總小][计計]$", re.IGNORECASE)
_OUTLINE = re.compile(r"[A-Z]?[0-9]{1,4}(?:\.[0-9]{1,4}){0,9}(?![^\s.)])")
_EARLY = 200  # rows, each of which is checked for being a sum, whatever it is called
_ROUNDED = Fraction(1, 200)  # the share by which a sum may be off
_STALE = Fraction(1, 4)  # or one that plainly says "total": people forget to bring it up to date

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


def outline(columns: Iterable[Sequence[str]]) -> dict[int, int]:
    """The rows that head others by their numbers, as 2 does 2.1 and 2.2, and where those end."""
    ends: dict[int, int] = {}
    for texts in (texts for texts in columns if ".1" in "".join(texts[:_EARLY])):
        heads: list[tuple[int, str]] = []
        for k, match in enumerate(map(_OUTLINE.match, texts)):
            number = re.sub(r"(\.0)+$", "", match[0]) + "." if match else ""
            heads = [(j, own) for j, own in heads if number.startswith(own) and number != own]
            ends.update((j, k + 1) for j, _ in heads)
            heads += [(k, number)] if number else []
    return ends


@frozen
class Sums:
    """A table's names and times, with what marks some rows out. A row is known by its position."""

    labels: Sequence[str]
    columns: Columns
    named: Set[int]  # the `summary_names`
    said: Set[int]  # totals, whatever they hold
    bold: Set[int]
    heads: Mapping[int, int]  # the `outline`

    def totals(self) -> tuple[set[int], set[int]]:
        """The rows that sum up others, and the rows that only may.

        Subtotals that part the whole table bear each other out, so each needs one sign fewer.
        """
        end, parents = len(self.labels), self._parents()
        found, near = self._below_their_rows(parents, signs=1)
        if found - parents and (len(found - parents) < 2 or end - 1 not in found):
            found, near = self._below_their_rows(parents, signs=2)
        if end > 2 and found == parents and (found or _is_large(self.columns, 0, 1)):
            rest = self._sums(1, end, found)
            is_meant = self._is_called(0) or self._signs(0, end - 1 - len(found), rest) >= 2
            found |= {0} if is_meant and _adds_up(self._values(0), rest) else set()
        return found, {*self.named, *self.heads, *near} - found

    def _parents(self) -> set[int]:
        """The rows that add up those under them: in the outline, or down to the next in bold."""
        sections = pairwise([*sorted(self.bold), len(self.labels)])
        spans = {k: end for k, end in sections if end - k > 2} | dict(self.heads)
        found = set(self.said)
        for k in sorted(spans, reverse=True):
            if _adds_up(self._values(k), self._sums(k + 1, spans[k], found)):
                found.add(k)
        return found - self.said

    def _below_their_rows(self, parents: Set[int], signs: int) -> tuple[set[int], set[int]]:
        """The rows that add up those above, from the top or the last total; and one that may.

        Under a total, a statistic is a summary too, as are further totals that end the table.
        """
        labels, end = self.labels, len(self.labels)
        marked = {*self.named, *self.said, *self.bold, *parents}
        marked.update(compress(count(), map(NOTHING.__contains__, labels)))
        tail = next((k for k in reversed(range(end)) if k not in self.named), 0)
        last = [end - 1] if end > _EARLY and _is_large(self.columns, end - 1, end - _EARLY) else []
        overall = section = [Fraction(0)] * len(self.columns)
        found, near, done, start = set[int](), set[int](), 0, 0
        for k in sorted({*range(min(end, _EARLY)), *last, *marked}):
            if k not in marked and 2 * (self.columns[-1][k] or 0) < section[-1]:
                continue  # far too small, as nearly all are
            new, values, done = self._sums(done, k), self._values(k), k
            overall, section = ([*map(add, old, new)] for old in (overall, section))
            is_total = k in self.said or k in parents
            is_total |= k - 1 in found and (k > tail or is_statistic(labels[k]))
            for sums, rows in (section, k - start), (overall, k - len(found)):
                is_plain = is_total_label(labels[k]) or (k > tail and rows > 2)
                if not self._is_called(k):
                    fits = _adds_up(values, sums)
                    is_total |= fits and self._signs(k, rows, sums) >= signs
                    near |= {k} if fits and k == end - 1 > 2 else set()
                elif k > 1 or is_plain or signs == 1:
                    is_total |= _adds_up(
                        values, sums, _STALE if is_plain and rows > 1 else _ROUNDED
                    )
            if is_total:
                found.add(k)
                section, done, start = [Fraction(0)] * len(section), k + 1, k + 1
        return found, near

    def _is_called(self, k: int) -> bool:
        """Whether a row is set apart from the jobs: called a total, or nothing, or in bold."""
        label = self.labels[k]
        return label in NOTHING or k in self.bold or (k in self.named and not is_statistic(label))

    def _values(self, k: int) -> list[Fraction]:
        return [column[k] or Fraction(0) for column in self.columns]

    def _sums(self, start: int, end: int, but: Set[int] = frozenset()) -> list[Fraction]:
        kept = [k not in but for k in range(start, end)]
        return [total(filter(None, compress(column[start:end], kept))) for column in self.columns]

    def _signs(self, k: int, rows: int, sums: list[Fraction]) -> int:
        """The signs that a row with an ordinary name is meant to add up so many others.

        Small times add up by chance, as 2 and 3 do to 5. The signs are: it sums three rows or more;
        it is first or last; its columns are sums that do not follow from each other. Whole numbers
        must add up exactly, and a name that carries on a series is a job's.
        """
        beside = k - 1 if k else 1
        values, near = self._values(k), self._values(beside)
        is_off = values != sums and all(value.denominator == 1 for value in [*values, *sums])
        stems = {re.sub(r"\d+|\b[A-Za-z]\b", "#", self.labels[j][:100]) for j in (k, beside)}
        if rows < 2 or is_off or len(stems) == 1:
            return 0
        is_varied = any(a * near[-1] != b * values[-1] for a, b in zip(values, near, strict=True))
        return (rows > 2) + (k in (0, len(self.labels) - 1)) + is_varied


def _is_large(columns: Columns, k: int, start: int) -> bool:
    """Whether a row is large enough to be the sum of rows from `start` on. This is quick."""
    others = columns[-1][start : min(start + _EARLY - 1, k or len(columns[-1]))]
    return 101 * (columns[-1][k] or 0) >= 100 * total(filter(None, others))


def _adds_up(values: list[Fraction], sums: list[Fraction], slack: Fraction = _ROUNDED) -> bool:
    """Whether each value is its sum, give or take a share of it."""
    pairs = zip(values, sums, strict=True)
    return any(sums) and all(abs(value - exact) <= slack * exact for value, exact in pairs)
