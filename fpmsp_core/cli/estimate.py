"""The command that turns measured times into a table of estimates."""

from argparse import ArgumentParser, Namespace

from fpmsp_core.cli import DONE, inputs, streams
from fpmsp_core.export import check_output
from fpmsp_core.files.estimating import estimate
from fpmsp_core.files.formats.estimate_table import estimate_csv
from fpmsp_core.files.saving import save
from fpmsp_core.model.errors import FpmspError


def add_flags(command: ArgumentParser) -> None:
    """Give the command its arguments."""
    add = command.add_argument
    add(
        "files",
        metavar="FILE",
        nargs="+",
        help="JUnit XML, JSON of durations, name:seconds lines, or a table in which names repeat",
    )
    add(
        "--jobs",
        metavar="FILE",
        help="the jobs to estimate, as a list of names or a table (default: all that were timed)",
    )
    add("-o", "--output", metavar="PATH", help="save as .csv, instead of printing")
    group = command.add_argument_group("reading the measured times")
    inputs.add_cell_flags(group.add_argument, "NAME,TIME", "by heading or by position from 1")


def run(args: Namespace) -> int:
    """Print or save the table."""
    paths = [*args.files, *filter(None, [args.jobs])]
    if paths.count("-") > 1:
        raise FpmspError("standard input can be only one of the files")
    if args.output is not None:
        check_output(args.output, [".csv"], paths)
    with inputs.reading(args, paths) as options:
        table = estimate_csv(*estimate(args.files, args.jobs, options))
    if args.output is None:
        streams.emit_names(table.splitlines())
    else:
        save(args.output, table.encode("utf-8-sig"))
        streams.say("saved", args.output)
    return DONE
