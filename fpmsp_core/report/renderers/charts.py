"""Charts on matplotlib axes. Names are drawn as plain text, never as TeX."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate

from attrs import evolve

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.analysis.timetable import check_floats, usable_deadline
from fpmsp_core.forecasting import forecast
from fpmsp_core.model.checks import of_type
from fpmsp_core.model.errors import needs_extra
from fpmsp_core.model.job import Machine
from fpmsp_core.model.numbers import Number
from fpmsp_core.model.promise import Promise
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.tfn import TFN
from fpmsp_core.report import wording
from fpmsp_core.report.blocks import Bars, Curve, Marker
from fpmsp_core.report.renderers import curves, lanes
from fpmsp_core.report.views.odds import curve, deadline_marker
from fpmsp_core.solvers.paper.genetic import GeneticRun

with needs_extra("plot", "matplotlib"):
    from matplotlib import rcParams
    from matplotlib.axes import Axes
    from matplotlib.font_manager import get_font_names
    from matplotlib.text import Text

_JOB, _OTHER_JOB, _SPREAD, _DEADLINE = "#2f6db3", "#4479b8", "#b86a00", "#c0271d"
_SOFT = "#7c8696"
_WIDE_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS")


def gantt(schedule: Schedule, ax: Axes | None = None, *, deadline: Number | None = None) -> Axes:
    """Draw the jobs at their most likely times, and each machine's range of finishes.

    Of more than 60 machines, those likeliest to finish last are drawn.

    Args:
        schedule: The plan.
        ax: The axes to draw on; by default those of a new pyplot figure.
        deadline: A time to mark.
    """
    check_floats(of_type(schedule, Schedule, "schedule"))
    return draw_bars(ax or _new_axes(gantt_size(schedule)), Bars(schedule, _marker(deadline)))


def chances(
    plan: Promise | Schedule, ax: Axes | None = None, *, deadline: Number | None = None
) -> Axes:
    """Draw the chance of being done against time.

    Args:
        plan: A schedule; or a promise, which is drawn beside its baseline with its time marked.
        ax: The axes to draw on; by default those of a new pyplot figure.
        deadline: A time to mark instead.
    """
    if isinstance(plan, Promise):
        block = curve(Plan(plan))
    else:
        block = Curve(forecast(plan), unit=plan.instance.unit)
    block = evolve(block, marker=_marker(deadline) or block.marker)
    return draw_curve(ax or _new_axes((8, 3.5)), block)


def draw_curve(ax: Axes, block: Curve) -> Axes:
    """Draw a block on these axes."""
    lines = curves.lines(block)
    for line, colour, style in zip(lines, (_JOB, _SOFT), "-:", strict=False):
        ax.plot(line.times, line.chances, color=colour, linestyle=style, lw=2, label=line.label)
    ax.set(xlim=(lines[0].times[0], lines[0].times[-1]), ylim=(0, 1.03))
    ax.set(xlabel=_time_label(block.unit), ylabel="Chance of being done")
    ax.set_yticks([k / 4 for k in range(5)], [f"{25 * k}%" for k in range(5)])
    ax.grid(axis="y", color="#e3e7ed")
    if block.marker is not None:
        _draw_marker(ax, block.marker)
        time = block.marker.time
        ax.plot(float(time), block.odds.chance(time), "o", color=_DEADLINE)
    _plain_axes(ax)
    return ax


def draw_bars(ax: Axes, block: Bars) -> Axes:
    """Draw a block on these axes."""
    schedule = block.schedule
    machines = lanes.shown_machines(block, lanes.MAX_LANES)
    end = 1.03 * float(lanes.horizon(block))
    ax.set(xlim=(0, end), ylim=(len(machines) - 0.35, -0.6))
    if any(starts := [float(lanes.busy(machine, Fraction(end))) for machine in machines]):
        rows = [row - 0.06 for row in range(len(machines))]
        ax.barh(
            rows, starts, 0.56, color="#e3e7ed", ec=_SOFT, lw=0, hatch="//", label="Earlier work"
        )
    for row, machine in enumerate(machines):
        _draw_jobs(ax, schedule, machine, row, end)
    working = [row for row, m in enumerate(machines) if schedule.jobs_by_machine[m.name]]
    times = [schedule.completion_times[machines[row].name] for row in working]
    if any(time.p != time.r for time in times):
        ax.errorbar(
            [float(time.q) for time in times],
            [row + 0.36 for row in working],
            xerr=[[float(t.q - t.p) for t in times], [float(t.r - t.q) for t in times]],
            fmt="o",
            color=_SPREAD,
            markersize=4,
            capsize=3,
            label="Finish: best, most likely, worst",
        )
    if block.marker is not None:
        _draw_marker(ax, block.marker)
    ax.set_yticks(range(len(machines)), [wording.name(m.name, 28) for m in machines])
    label, omission = _time_label(schedule.instance.unit), lanes.omission(schedule, machines)
    ax.set_xlabel(f"{label}. {omission}" if omission else label)
    _plain_axes(ax)
    return ax


def tfns(times: Mapping[str, TFN], ax: Axes | None = None) -> Axes:
    """Draw the membership functions of named TFNs, such as `schedule.completion_times`.

    Args:
        times: Label → TFN.
        ax: The axes to draw on; by default those of a new pyplot figure.
    """
    ax = ax or _new_axes((8, 3.5))
    lines = []
    for time in of_type(times, Mapping, "times").values():
        corners = [float(of_type(time, TFN, "each time").p), float(time.q), float(time.r)]
        lines += ax.plot(corners, [0, 1, 0])
        ax.fill(corners, [0, 1, 0], color=lines[-1].get_color(), alpha=0.12)
    ax.set(xlabel="Time", ylabel="Membership", ylim=(0, 1.05))
    _finish(ax)
    legend = ax.legend(lines, ["?"] * len(lines), frameon=False)
    for text, name in zip(legend.get_texts(), times, strict=True):
        text.set_text(wording.name(name, 28))  # given up front, a leading _ would hide it
    as_plain(legend.get_texts())
    return ax


def ga_progress(run: GeneticRun, ax: Axes | None = None) -> Axes:
    """Draw the objective of each of the GA's iterations, and the best so far.

    Args:
        run: What `genetic` returned.
        ax: The axes to draw on; by default those of a new pyplot figure.
    """
    values = [float(best.objective) for best in of_type(run, GeneticRun, "run").iterations]
    numbers = range(1, len(values) + 1)
    ax = ax or _new_axes((8, 3.5))
    ax.plot(numbers, values, ".", color=_JOB, label="Each iteration's best")
    ax.step(numbers, [*accumulate(values, min)], where="post", color=_SPREAD, label="Best so far")
    ax.set(xlabel="Iteration", ylabel="Objective")
    _finish(ax)
    return ax


def gantt_size(schedule: Schedule) -> tuple[float, float]:
    """In inches."""
    rows = min(len(schedule.instance.machines), lanes.MAX_LANES)
    return 10, 1.5 + rows * (0.55 if rows < 12 else 0.36)


def _new_axes(size: tuple[float, float]) -> Axes:
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def _draw_jobs(ax: Axes, schedule: Schedule, machine: Machine, row: int, end: float) -> None:
    pieces = lanes.pieces(schedule, machine)
    ax.broken_barh(
        [(piece.start, piece.finish - piece.start) for piece in pieces],
        (row - 0.34, 0.56),
        facecolors=[_JOB, _OTHER_JOB],
        edgecolor="white",
        linewidth=0.5,
    )
    letters = 15 * ax.get_window_extent().width / ax.figure.dpi  # across the axes, at 8 points
    for label, start, finish in pieces:
        room = int(letters * (finish - start) / end) // (1 + any(c >= "⺀" for c in label))
        if room >= min(len(label), 6):
            shown = wording.name(label, max(room, 6))
            centred = ax.text((start + finish) / 2, row - 0.05, shown, ha="center", va="center")
            centred.set(color="white", fontsize=8, clip_on=True, in_layout=False)
            as_plain([centred])


def _marker(deadline: Number | None) -> Marker | None:
    return None if deadline is None else deadline_marker(usable_deadline(deadline))


def _draw_marker(ax: Axes, marker: Marker) -> None:
    start, end = ax.get_xlim()
    label = marker.label.capitalize() + " (off the chart)" * (not start <= marker.time <= end)
    ax.axvline(float(marker.time), color=_DEADLINE, linestyle="--", label=label)


def _time_label(unit: str | None) -> str:
    return f"Time ({wording.name(unit, 20)})" if unit else "Time"


def _plain_axes(ax: Axes) -> None:
    """For axes whose labels hold users' text. Times are written out, whatever the settings."""
    ax.xaxis.set_major_formatter(lambda time, _: f"{time:.10g}")
    as_plain([*ax.get_yticklabels(), ax.xaxis.label])
    _finish(ax)


def _finish(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, fontsize=9)


def as_plain(texts: Iterable[Text]) -> None:
    """Keep texts from being read as TeX, and give them fonts for more scripts."""
    for text in texts:
        text.set(
            parse_math=False, usetex=False, fontfamily=[*rcParams["font.family"], *_fallback()]
        )


@cache
def _fallback() -> list[str]:
    """Installed fonts for the scripts that matplotlib's own font lacks."""
    return [font for font in _WIDE_FONTS if font in get_font_names()]
