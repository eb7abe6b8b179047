"""The flags that say how to read a file, and the reading that they ask for."""

from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from fractions import Fraction

from fpmsp_core.cli import streams
from fpmsp_core.cli.values import checked
from fpmsp_core.files.formats.instance_json import named_ranking
from fpmsp_core.files.numerals import plain_number
from fpmsp_core.files.options import Options
from fpmsp_core.files.reading import read_scaled
from fpmsp_core.files.tables.units import Scale
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.numbers import positive

_OPTIONS = (
    "columns",
    "sheet",
    "encoding",
    "decimal",
    "only",
    "group",
    "hours_per_day",
    "days_per_week",
)

FLAGS = ("speeds", "machines", "ranking", *_OPTIONS)
"""Each is also an argument of `read`, and is None unless it is given."""


def add_flags(command: ArgumentParser) -> None:
    """Give a command the flags for reading its file."""
    group = command.add_argument_group("reading the file")
    add, either = group.add_argument, group.add_mutually_exclusive_group().add_argument
    either("--speeds", type=checked(_speeds), metavar="1,2,2,3", help="of machines M1, M2, ...")
    either(
        "--machines",
        type=lambda text: int(text) if text.removeprefix("-").isdecimal() else text,
        metavar="COUNT|FILE",
        help="a number of machines of speed 1, or a table of names and speeds",
    )
    add(
        "--ranking",
        type=checked(named_ranking),
        help="signed-distance (default), centroid, worst-case, or a pessimism from 0 to 1",
    )
    add(
        "--columns",
        type=lambda text: text.split(","),
        metavar="NAME,P,Q,R",
        help="or NAME,TIME; by heading or by position from 1",
    )
    add("--sheet", metavar="NAME", help="the worksheet that holds the jobs")
    add("--encoding", metavar="NAME", help="such as cp1250 or shift_jis")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--only", metavar="COLUMN", help="the column that names who may do each job")
    add("--group", metavar="COLUMN", help="jobs with one label in this column share a machine")
    add("--hours-per-day", type=checked(plain_number), metavar="8", help="to convert days")
    add("--days-per-week", type=checked(plain_number), metavar="5", help="to convert weeks")


def as_flag(name: str, example: object = None) -> str:
    """An argument of `read`, as it is typed on the command line."""
    flag = f"--{name.replace('_', '-')}"
    if isinstance(example, list):
        return f"{flag} {','.join(map(str, example))}"
    return flag if example is None else f"{flag} {example}"


def read_instance(args: Namespace) -> tuple[Instance, Scale]:
    """The command's instance, and how its file writes times. Notes follow the progress line."""
    notes: list[str] = []
    options = Options(note=notes.append, **{name: getattr(args, name) for name in _OPTIONS})
    try:
        with streams.status("Reading") if args.file != "-" else nullcontext():
            return read_scaled(args.file, options, args.speeds, args.machines, args.ranking)
    finally:
        for note in notes:
            streams.say("note", note)


def _speeds(text: str) -> list[Fraction]:
    return [positive(plain_number(part.strip()), "each speed") for part in text.split(",")]
