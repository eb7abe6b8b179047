"""Charts on matplotlib axes. Names are drawn as plain text, never as TeX."""

import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from io import BytesIO
from itertools import accumulate

from fpmsp_core.analysis.timetable import check_floats
from fpmsp_core.model.checks import of_type
from fpmsp_core.model.errors import needs_extra
from fpmsp_core.model.job import Machine
from fpmsp_core.model.numbers import Number, non_negative
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.model.tfn import TFN
from fpmsp_core.report import wording
from fpmsp_core.report.renderers import lanes
from fpmsp_core.solvers.paper.genetic import GeneticRun

with needs_extra("plot", "matplotlib"):
    from matplotlib import rc_context, rcParams
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.font_manager import get_font_names
    from matplotlib.text import Text

_JOB, _OTHER_JOB, _SPREAD, _DEADLINE = "#2f6db3", "#4479b8", "#b86a00", "#c0271d"
_WIDE_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS")


def gantt(schedule: Schedule, ax: Axes | None = None, *, deadline: Number | None = None) -> Axes:
    """Draw the jobs at their most likely times, and each machine's range of finishes.

    Of more than 60 machines, those that could finish last are drawn.

    Args:
        schedule: The plan.
        ax: The axes to draw on; by default those of a new pyplot figure.
        deadline: A time to mark.
    """
    machines = lanes.shown_machines(of_type(schedule, Schedule, "schedule"), lanes.MAX_LANES)
    check_floats(schedule)
    due = None if deadline is None else non_negative(deadline, "the deadline")
    ax = ax or _new_axes(_gantt_size(schedule))
    end = 1.03 * float(lanes.horizon(schedule, due))
    ax.set(xlim=(0, end), ylim=(len(machines) - 0.35, -0.6), xlabel="Time")
    for row, machine in enumerate(machines):
        _draw_jobs(ax, schedule, machine, row, end)
    times = [schedule.completion_times[machine.name] for machine in machines]
    if any(time.p != time.r for time in times):
        ax.errorbar(
            [float(time.q) for time in times],
            [row + 0.36 for row in range(len(times))],
            xerr=[[float(t.q - t.p) for t in times], [float(t.r - t.q) for t in times]],
            fmt="o",
            color=_SPREAD,
            markersize=4,
            capsize=3,
            label="Finish: best, most likely, worst",
        )
    if due is not None:
        label = f"Deadline {wording.figure(due)}" + " (off the chart)" * (due > end)
        ax.axvline(float(due), color=_DEADLINE, linestyle="--", label=label)
    ax.set_yticks(range(len(machines)), [wording.name(m.name, 28) for m in machines])
    _as_plain(ax.get_yticklabels())
    if omission := lanes.omission(schedule, machines):
        ax.set_xlabel(f"Time. {omission}")
    _finish(ax)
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
    _as_plain(legend.get_texts())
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


def gantt_file(schedule: Schedule, deadline: Fraction | None, title: str, kind: str) -> bytes:
    """A Gantt chart as the bytes of an svg, png or pdf file."""
    saved = BytesIO()
    # In an SVG, text stays text. Elsewhere a letter that no installed font has is drawn as a box.
    with rc_context({"svg.fonttype": "none", "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(_gantt_size(schedule), layout="constrained")
        gantt(schedule, figure.add_subplot(), deadline=deadline)
        figure.suptitle(title, fontweight="bold", fontsize=11)
        figure.savefig(saved, format=kind, dpi=150)
    return saved.getvalue()


def _gantt_size(schedule: Schedule) -> tuple[float, float]:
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
            _as_plain([centred])


def _finish(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize=9)


def _as_plain(texts: Iterable[Text]) -> None:
    for text in texts:
        text.set(
            parse_math=False, usetex=False, fontfamily=[*rcParams["font.family"], *_fallback()]
        )


@cache
def _fallback() -> list[str]:
    """Installed fonts for the scripts that matplotlib's own font lacks."""
    return [font for font in _WIDE_FONTS if font in get_font_names()]
