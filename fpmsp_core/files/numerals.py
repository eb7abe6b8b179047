"""Numbers written as text, plainly or as a spreadsheet's locale writes them."""

import re
from fractions import Fraction
from reprlib import repr as brief

from fpmsp_core.files import limits
from fpmsp_core.files.options import Mark, option
from fpmsp_core.model.errors import FpmspError

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"([+-]?)(?:(\d+) )?(\d+) ?/ ?(\d+)", re.ASCII)
_FITS_MARK = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+{indian})"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group, indian in [(".", ",", r"|[1-9]\d?(?:,\d\d)+,\d{3}"), (",", ".", "")]
}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def simple_number(text: str, mark: Mark) -> Fraction | None:
    """Read digits with at most one decimal mark, or give None. Most numbers take this short way."""
    before, _, after = text.partition(mark)
    figures = before + after
    if len(figures) <= limits.MAX_DIGITS and figures.isascii() and figures.isdigit():
        return Fraction(int(figures), 10 ** len(after)) if after else Fraction(int(figures))
    return None


def plain_number(text: str, digits: int = limits.MAX_DIGITS) -> Fraction:
    """Read `12`, `1.5`, `2e-3`, `1/3` or `1 1/2` exactly, up to so many digits on each side."""
    if (simple := simple_number(text, ".")) is not None:
        return simple
    if len(text) > 4 * digits + 10:
        raise _too_long(text, digits)
    if match := _DECIMAL.fullmatch(text):
        sign, before, after, exponent = match.groups("")
        top, shift = int(sign + before + after), int(exponent or "0") - len(after)
        if not top:
            return Fraction(0)
        if shift + len((before + after).lstrip("0")) > digits or shift < -digits:
            raise _too_long(text, digits)
        return Fraction(top * 10**shift) if shift >= 0 else Fraction(top, 10**-shift)
    if (match := _RATIO.fullmatch(text)) and match[4].strip("0"):
        sign, units, above, below = match.groups("0")
        value = int(units) + Fraction(int(above), int(below))
        if value >= 10**digits or value.denominator > 10**digits:
            raise _too_long(text, digits)
        return -value if sign == "-" else value
    raise FpmspError(f"{brief(text)} is not a number")


def local_number(text: str, mark: Mark) -> Fraction:
    """Read a number that has this decimal mark, and perhaps thousands separators."""
    if _FITS_MARK[mark].fullmatch(text) and text.strip(".,"):
        return plain_number(text.translate(_TO_PLAIN[mark]))
    if marks_fitting(text):
        raise FpmspError(
            f"{brief(text)} is not a number with {mark!r} as the decimal mark "
            f"(see {option('decimal')})"
        )
    return plain_number(text)


def marks_fitting(text: str) -> str:
    """The decimal marks under which this text is a number: none, one or both."""
    if not text.strip(".,+-eE"):
        return ""
    return "".join(mark for mark, pattern in _FITS_MARK.items() if pattern.fullmatch(text))


def _too_long(text: str, digits: int) -> FpmspError:
    return FpmspError(
        f"{brief(text)} is out of range: a number may have {digits} digits before the point "
        "and as many after it"
    )
