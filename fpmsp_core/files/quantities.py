"""The cells of a column as numbers: decimal marks, units, clock times, and triples in one cell."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import takewhile
from reprlib import repr as brief
from unicodedata import normalize

from fpmsp_core.files.numerals import local_number, marks_fitting, plain_number, simple_number
from fpmsp_core.files.options import Mark, option
from fpmsp_core.files.tables.table import Cell, Unusable
from fpmsp_core.model.errors import FpmspError

SECONDS = {"ms": Fraction(1, 1000), "s": Fraction(1), "min": Fraction(60), "h": Fraction(3600)}
"""The units that convert. A day may mean 8 hours or 24, so days and longer do not."""

CLOCK = "h:mm"
"""The unit of a time such as 1:30 or 1h 30m, which `quantity` gives in minutes."""

UNITS = {
    word: unit
    for unit, words in {
        "ms": "ms msec milliseconds",
        "s": "s sec secs second seconds",
        "min": "m min mins minute minutes minuten minutos",
        "h": "h hr hrs hour hours std stunden heures horas",
        "days": "d day days tage jours dias",
        "weeks": "w wk wks week weeks",
        "months": "month months",
    }.items()
    for word in words.split()
}

_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?h)?", re.ASCII)
_WITH_UNIT = re.compile(r"([\d.,/ ]*\d(?:e[+-]\d+)?) ?([a-z]+)\.?")
_MIXED = re.compile(
    r"(?:(\d+) ?(h[a-z]*) ?)?(?:(\d+) ?(m[a-z]*)? ?)?(?:(?<=[a-z ])(\d+) ?(s[a-z]*))?"
)
_DATE = re.compile(r"\d\d?[-/]\d\d?[-/](?:19|20)\d\d|(?:19|20)\d\d[-/]\d\d?[-/]\d\d?")
_LONGEST = 500  # characters, so that no pattern here meets a long text


class UnclearMarkError(FpmspError):
    """A number can be read in two ways. `index` is the position of its group."""

    def __init__(self, example: str, index: int) -> None:
        super().__init__(
            f"{example!r} may be a decimal or have a thousands separator; "
            f"give the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}"
        )
        self.index = index


def tidy(text: str) -> str:
    """Undo typography: wide digits, unbreakable spaces, minus signs, a leading apostrophe."""
    if not text.isascii():
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)  # or 1½ would become 11/2
        if not re.search("[²³¹⁰-₟]", text):
            text = normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    return text.removeprefix("'")


def quantity(cell: Cell, mark: Mark) -> tuple[Fraction, str | None]:
    """A cell's number, and the unit that the cell itself gives, if any."""
    if isinstance(cell, Unusable):
        raise FpmspError(f"{brief(cell.text)} is {cell.kind}, not a number")
    if not isinstance(cell, str):
        return plain_number(repr(cell)), None
    if (simple := simple_number(cell, mark)) is not None:
        return simple, None
    text = tidy(cell)
    if not text:
        raise FpmspError("the value is missing")
    if match := _CLOCK.fullmatch(text):
        seconds = plain_number((match[3] or "0").replace(",", "."))
        return 60 * int(match[1]) + int(match[2]) + seconds / 60, CLOCK
    if match := _unit_match(text):
        return local_number(match[1], mark), UNITS[match[2]]
    if (minutes := _mixed_minutes(text)) is not None:
        return minutes, CLOCK
    return local_number(text, mark), None


def _unit_match(text: str) -> re.Match[str] | None:
    """Match `90 min` or `1.5 h`."""
    match = len(text) < _LONGEST and _WITH_UNIT.fullmatch(text.lower())
    return match if match and match[2] in UNITS else None


def _mixed_minutes(text: str) -> Fraction | None:
    """The minutes in `1h30`, `1h 20m 10s` or `2 min 30 s`."""
    match = len(text) < 60 and _MIXED.fullmatch(text.lower())
    if not match or not (match[2] or match[4]):
        return None
    if any(word and UNITS.get(word) not in ("h", "min", "s") for word in match.group(2, 4, 6)):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.group(1, 3, 5))
    return 60 * hours + minutes + Fraction(seconds, 60)


def is_quantity(cell: Cell) -> bool:
    """Whether a cell holds a number or a triple under some reading."""
    if not isinstance(cell, str):
        return not isinstance(cell, Unusable)
    text = tidy(cell)[:_LONGEST]
    simple = (
        marks_fitting(text.removesuffix("%"))
        or _CLOCK.fullmatch(text)
        or re.fullmatch(r"[\d ]+/\d+", text)
    )
    return bool(simple or _unit_match(text) or _mixed_minutes(text) or triple(cell))


def triple(cell: Cell) -> list[str] | None:
    """The three parts of a cell such as `(10, 13, 22)`, `1,5; 2; 4` or `10/13/22`."""
    if not isinstance(cell, str) or len(cell) > _LONGEST or _DATE.fullmatch(cell):
        return None
    text = tidy(cell).strip("()[]{}<> ")
    if _mixed_minutes(text) is not None:
        return None
    for separator in ";", r"\|", r", +", "/", r"(?<=[\da-df-z ])[-–]", ",", " +":
        parts = [part.strip() for part in re.split(separator, text)]
        if len(parts) == 3 and all(re.match(r"[+-]?[.,]?\d", part) for part in parts):
            last = _unit_match(parts[2])  # a unit after the last part is that of all three
            return [f"{p} {last[2]}" if last and marks_fitting(p) else p for p in parts]
    return None


def choose_mark(groups: Sequence[Sequence[Cell]], separator: str | None) -> tuple[Mark, str | None]:
    """The decimal mark of a table's numbers, with an example if that was a guess worth a note.

    Each group holds the values of one row, which should not decrease.
    """
    votes = {".": 0, ",": 0}
    unsure: list[Sequence[Cell]] = []
    example = ""
    for group in takewhile(lambda _: sum(votes.values()) < 1000, groups):
        for cell in group:
            if isinstance(cell, str) and ("." in cell or "," in cell):
                text = tidy(cell).removesuffix("%").strip()
                match = _unit_match(text)
                text = match[1] if match else text
                marks = marks_fitting(text)
                if len(marks) == 1:
                    votes[marks] += 1
                elif marks and ("." in text or "," in text):
                    example = example or text
                    unsure.append(group)
    if any(votes.values()) or not unsure:
        return "," if votes[","] > votes["."] else ".", None
    if guess := _guess_mark(unsure, example, separator):
        return guess
    raise UnclearMarkError(example, groups.index(unsure[0]))


def _guess_mark(
    groups: list[Sequence[Cell]], example: str, separator: str | None
) -> tuple[Mark, str | None] | None:
    """Decide for numbers such as 1,234, which can be read both ways."""
    written: Mark = "." if "." in example else ","
    other: Mark = "," if written == "." else "."
    ordered = [mark for mark in (written, other) if all(_ascends(group, mark) for group in groups)]
    if ordered == [other]:
        return other, example
    if written == "." and separator == ",":
        return written, None
    if ordered == [written] or (written == ",") == (separator == ";"):
        return written, example
    return None


def _ascends(group: Sequence[Cell], mark: Mark) -> bool:
    try:
        values = [quantity(cell, mark)[0] for cell in group]
    except FpmspError:
        return True  # a fault under either mark, which the reader reports with its place
    return values == sorted(values)
