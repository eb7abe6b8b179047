"""A report as one HTML page that needs no script and no other file."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from html import escape
from importlib.resources import files
from math import floor, log10

from fpmsp_core.files.text import visible
from fpmsp_core.model.job import Machine
from fpmsp_core.report import wording
from fpmsp_core.report.blocks import Bars, Block, Grid, Heading, Lead, Meter, Paragraph
from fpmsp_core.report.renderers import lanes
from fpmsp_core.report.wording import figure

_MAX_MACHINES, _MAX_JOBS = 1000, 10_000


def page(blocks: Sequence[Block]) -> str:
    """The whole document, titled by its lead."""
    title = next(block.text for block in blocks if isinstance(block, Lead))
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_text(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n"
        + "\n".join(map(_block, blocks))
        + "\n</body>\n</html>\n"
    )


def _text(text: str) -> str:
    return escape(visible(text))


def _block(block: Block) -> str:
    match block:
        case Lead(text):
            return f"<h1>{_text(text)}</h1>"
        case Heading(text):
            return f"<h2>{_text(text)}</h2>"
        case Paragraph(text):
            return f"<p>{_text(text)}</p>"
        case Grid():
            return _table(block)
        case _:
            return "\n".join([*_chart(block), *_listing(block)])


def _table(grid: Grid) -> str:
    def row(tag: str, cells: Iterable[str | Meter]) -> str:
        parts = []
        for cell, side in zip(cells, grid.align, strict=True):
            if isinstance(cell, Meter):
                content = f'<span class="meter" style="width:{10 * cell.share:.2f}rem"></span>'
            else:
                content = _text(cell)
            style = ' class="number"' if side == ">" else ""
            parts.append(f"<{tag}{style}>{content}</{tag}>")
        return f"<tr>{''.join(parts)}</tr>"

    rows = "\n".join([row("th", grid.header), *(row("td", cells) for cells in grid.rows)])
    return f'<div class="scroll"><table>\n{rows}\n</table></div>'


def _chart(block: Bars) -> Iterator[str]:
    schedule = block.schedule
    end = float(lanes.horizon(schedule, block.deadline, block.axis))
    machines = lanes.shown_machines(schedule, lanes.MAX_LANES)
    yield '<div class="chart">'
    for machine in machines:
        yield f'<div class="machine"><bdi>{_text(machine.name)}</bdi></div><div class="lane">'
        yield from _lane(block, machine, end, labelled=machine is machines[0])
        yield "</div>"
    ticks = (f'<span style="{_at(x, end)}">{figure(x)}</span>' for x in _ticks(end))
    yield f'<div></div><div class="axis">{"".join(ticks)}</div></div>'
    if block.legend:
        yield (
            '<p class="legend">Blocks are jobs at their most likely times. The line under each '
            "machine runs from its best finish to its worst, and the dot is its most likely. "
            f"{lanes.omission(schedule, machines)}</p>"
        )


def _lane(block: Bars, machine: Machine, end: float, *, labelled: bool) -> Iterator[str]:
    for label, start, finish in lanes.pieces(block.schedule, machine):
        tip = _text(f"{label}: {figure(start)} to {figure(finish)}")
        shown = _text(label) if 110 * (finish - start) > end * min(len(label) + 1, 7) else ""
        yield f'<div class="job" style="{_span(start, finish, end)}" title="{tip}">{shown}</div>'
    time = block.schedule.completion_times[machine.name]
    if time.p != time.r:
        yield f'<div class="spread" style="{_span(time.p, time.r, end)}"></div>'
        yield f'<div class="likely" style="{_at(time.q, end)}"></div>'
    if block.deadline is not None and float(block.deadline) <= end:
        label = f"<span>deadline {figure(block.deadline)}</span>" if labelled else ""
        yield f'<div class="deadline" style="{_at(block.deadline, end)}">{label}</div>'


def _at(time: Fraction | float, end: float) -> str:
    return f"left:{100 * float(time) / end:.3f}%"


def _span(start: Fraction | float, finish: Fraction | float, end: float) -> str:
    return f"{_at(start, end)};width:{100 * float(finish - start) / end:.3f}%"


def _ticks(end: float) -> list[float]:
    """Round times from 0, at most eight of them."""
    power = 10.0 ** floor(log10(end / 7))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if end < 8 * power * factor)
    return [k * step for k in range(floor(end / step) + 1)]


def _listing(block: Bars) -> Iterator[str]:
    """Each machine with its jobs in full, as far as a page can hold."""
    schedule = block.schedule
    machines = lanes.shown_machines(schedule, _MAX_MACHINES)
    each = len(schedule.instance.jobs)
    if each > _MAX_JOBS:
        each = _MAX_JOBS // 10 // len(machines)
    rows = []
    for machine in machines:
        jobs, time = schedule.jobs_by_machine[machine.name], schedule.completion_times[machine.name]
        listed = ", ".join(job.name for job in jobs[:each]) or "idle"
        more = f" and {wording.count(len(jobs) - each, 'other')}" if len(jobs) > each else ""
        finish = map(figure, (time.p, time.q, time.r))
        rows.append([machine.name, figure(machine.speed), listed + more, *finish])
    header = ("Machine", "Speed", "Jobs, in order", "Best", "Likely", "Worst")
    yield _table(Grid(header, "<><>>>", rows))
    if omission := lanes.omission(schedule, machines):
        yield f'<p class="legend">{omission}</p>'
