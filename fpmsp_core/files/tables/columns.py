"""Proposes the columns that may hold the times or the speeds, each choice with its points."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations, product

from fpmsp_core.files.tables import headings
from fpmsp_core.files.tables import vocabulary as known
from fpmsp_core.files.tables.evidence import POINTS, Evidence, Proposal

_FEW = 6  # columns of numbers, of which any three are tried; of the rest, only neighbours are
_TIGHT = 10  # estimates of one time seldom differ by more than this factor


def times(seen: Evidence) -> Iterator[Proposal]:
    """One column of times, or the least and the greatest, or all three."""
    low, likely, high = points = headings.points(seen.titles)
    claims = _claims(seen, points)
    for column, claim in enumerate(claims):
        if claim:
            yield Proposal(claim + seen.worth([column]), (column,))
        elif column in seen.figures and known.NOT_TIME.isdisjoint(seen.titles[column]):
            worth = seen.worth([column])
            if len(seen.figures) == 1 or worth > POINTS.numbers:
                yield Proposal(worth, (column,), guessed=True)
    if low and high:
        points = [low, likely or _middles(seen, low[0], high[0], claims), high]
    for choices in [points] if all(points) else _lettered(seen), [[low, high]]:
        for values in (v for found in choices for v in product(*(own[:2] for own in found))):
            base = POINTS.three_points if len(values) == 3 else POINTS.two_points
            yield Proposal(base + seen.worth(values), values)
    yield from _ordered_triples(seen, claims)


def _claims(seen: Evidence, points: list[list[int]]) -> list[float]:
    """What each heading is worth as that of the only time. Two of three points are rivals."""
    letters = [headings.letter(title) in set("pqrom") for title in seen.titles]
    has_likely = not seen.numeric.isdisjoint(points[1])
    claims = []
    for column, title in enumerate(seen.titles):
        if known.NOT_TIME.intersection(title):
            claim = 0.0
        elif has_likely and column in seen.numeric and any(column in found for found in points):
            claim = POINTS.likely
        elif headings.is_plain(title, known.TIME | {"min"}, known.MAYBE_TIME | known.JOB):
            claim = POINTS.plain
        elif known.TIME.intersection(title):
            is_lesser = (known.LESSER | known.LOW | known.HIGH).intersection(title)
            claim = POINTS.loose + POINTS.lesser * bool(is_lesser)
        else:
            may = headings.is_plain(title, known.MAYBE_TIME, known.JOB) or column in points[1]
            may = may or headings.names_unit(title) or (letters[column] and sum(letters) > 1)
            claim = POINTS.maybe * may
        claims.append(claim)
    return claims


def _middles(seen: Evidence, low: int, high: int, claims: list[float]) -> list[int]:
    """The column that stands between two ends; or is headed as a time; or lies between them."""
    if high == low + 2 and low + 1 in seen.numeric:
        return [low + 1]
    others = sorted(seen.numeric - {low, high})
    best = max((claims[column] for column in others), default=0)
    headed = [column for column in others if claims[column] == best > 0]
    return headed or [c for c in others if c in seen.free and seen.ordered([low, c, high]) == 1]


def _lettered(seen: Evidence) -> Iterator[list[list[int]]]:
    letters = [headings.letter(title) for title in seen.titles]
    for scheme in (*known.LETTERS, ("o", "p")):
        if set(scheme) <= set(letters):
            found = [[c for c, letter in enumerate(letters) if letter == name] for name in scheme]
            yield found
            if scheme[-1] == "c" and "d" in letters:  # a fourth point makes any three doubtful
                rival = [found[1][0], found[2][0], letters.index("d")]
                yield from [[[column] for column in rival]] * (seen.ordered(rival) == 1)
            return


def _ordered_triples(seen: Evidence, claims: list[float]) -> Iterator[Proposal]:
    """Three columns whose numbers are ordered, whatever their headings."""
    free, hints = seen.free, headings.points(seen.titles, loose=True)
    hinted = {three for three in product(*(own[:2] for own in hints)) if len({*three}) == 3}
    near = (free[k : k + 3] for k in range(len(free) - 2))
    for p, q, r in sorted(hinted.union(map(tuple, near), permutations(free[:_FEW], 3))):
        share, is_centred = seen.ordered([p, q, r]), p + r == 2 * q and abs(p - q) == 1
        is_tight = share == 1 and seen.count(q) > 2 and seen.ordered([p, q, r], _TIGHT) == 1
        is_likely = claims[q] == POINTS.likely and share == 1 and (is_centred or is_tight)
        if (
            is_tight
            or is_likely
            or (is_centred and p < q and share >= 2 / 3)
            or (p, q, r) in hinted
        ):
            # The middle may be headed as a time, or another column may be worked out from them.
            inner = [c for c in seen.numeric - {p, r} if claims[c] >= POINTS.loose and is_tight]
            inner = [c for c in inner if (c != q or is_centred) and seen.ordered([p, c, r]) == 1]
            score = (POINTS.ordered if share == 1 else POINTS.mostly_ordered) + seen.worth(
                [p, q, r]
            )
            score += POINTS.in_line * (is_centred + (q in hints[1])) + POINTS.brackets * bool(
                inner or is_likely
            )
            yield Proposal(score, (p, q, r), guessed=(p, q, r) not in hinted)


def speeds(seen: Evidence) -> Iterator[Proposal]:
    """The column of speeds; or none, in a list of machines that needs none."""
    also = known.MACHINE | known.MAYBE_SPEED
    ruled = [c for c, title in enumerate(seen.titles) if headings.is_rule(title, "busy")]
    for column, title in enumerate(seen.titles):
        worth = seen.worth([column])
        if headings.is_plain(title, known.SPEED, also):
            yield Proposal(POINTS.plain + worth, (column,))
        elif known.SPEED.intersection(title):
            yield Proposal(POINTS.loose + worth, (column,))
        elif column in seen.numeric and headings.is_plain(title, known.MAYBE_SPEED, also):
            yield Proposal(POINTS.maybe + worth, (column,))
        elif {*seen.figures} - {*ruled} == {column} and known.NOT_ESTIMATE.isdisjoint(title):
            yield Proposal(worth, (column,), guessed=True)
    ruled += [c for c, title in enumerate(seen.titles) if headings.is_rule(title, "skills")]
    if ruled or (len(seen.titles) == 1 and headings.plain(seen.titles, known.MACHINE - known.JOB)):
        yield Proposal(POINTS.maybe, ())


def chosen(seen: Evidence, wanted: Sequence[str]) -> Iterator[Proposal]:
    """The columns that the user gave. Of three, a first that holds no number is the names."""
    found = [column_called(seen.header, text) for text in wanted]
    places = [column for column in found if column is not None]
    if len(places) == len(wanted):
        named = len(places) % 2 == 0 or (len(places) == 3 and places[0] not in seen.numeric)
        values = tuple(places[named:])
        is_headed = not all(map(_position, wanted))
        if is_headed or not seen.numeric.isdisjoint(values):
            yield Proposal(seen.worth(values), values, names=tuple(places[:named]))


def column_called(header: Sequence[object], text: str) -> int | None:
    """The column at this position from 1, or with this heading."""
    if position := _position(text):
        return position - 1
    titles, text = [str(cell).casefold() for cell in header], text.casefold()
    return titles.index(text) if text in titles else None


def _position(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,4}", text) else 0
