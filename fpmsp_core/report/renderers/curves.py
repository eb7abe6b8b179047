"""What the charts of a forecast show, whatever draws them."""

from typing import NamedTuple

from fpmsp_core.report import wording
from fpmsp_core.report.blocks import Curve

_POINTS = 160
_TAIL = 0.001  # of the chance at each end, which the time axis need not cover


class Line(NamedTuple):
    """A plan's chances of being done by some times."""

    label: str
    times: list[float]
    chances: list[float]


def lines(curve: Curve) -> list[Line]:
    """This plan's line, and then the baseline's if there is one, over the same times.

    The times cover nearly all of the chance, and the marker unless that would crush the rest.
    """
    named = [("This plan", curve.odds)]
    named += [] if curve.baseline is None else [(wording.BASELINE, curve.baseline)]
    start = min(odds.quantile(_TAIL) for _, odds in named)
    end = max(odds.quantile(1 - _TAIL) for _, odds in named)
    width = max(end - start, 1e-9 * end) if start < end else end or 1
    if curve.marker is not None and start - 2 * width <= curve.marker.time <= end + 2 * width:
        start, end = min(start, float(curve.marker.time)), max(end, float(curve.marker.time))
    start, end = max(start - width / 20, 0), end + width / 20
    times = [start + (end - start) * k / _POINTS for k in range(_POINTS + 1)]
    return [Line(label, times, [odds.chance(time) for time in times]) for label, odds in named]
