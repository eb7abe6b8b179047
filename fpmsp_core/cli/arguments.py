"""The commands and their flags."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar, get_args

from fpmsp_core import __version__
from fpmsp_core.files.formats.instance_json import named_ranking
from fpmsp_core.files.numerals import plain_number
from fpmsp_core.model.errors import FpmspError
from fpmsp_core.model.numbers import non_negative, positive, proportion, whole
from fpmsp_core.solvers.paper.lpt import Rule

T = TypeVar("T")

_FILE = "a table (CSV, TSV, text, xlsx), instance JSON or p_cmax file; - for standard input"


def parser() -> ArgumentParser:
    """Flags cannot be abbreviated, so that a new flag never breaks a script."""
    program = ArgumentParser(
        "fpmsp",
        description="Share jobs of uncertain length among machines of different speeds, "
        "so that the last one finishes as early as possible.",
        epilog="example: fpmsp solve jobs.csv --speeds 1,2,2,3 --deadline 30 -o plan.xlsx",
        allow_abbrev=False,
    )
    program.add_argument("--version", action="version", version=f"fpmsp_core {__version__}")
    commands = program.add_subparsers(dest="command", required=True, title="commands")

    def command(name: str, summary: str) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    _solve(command("solve", "make one plan, with its risk and a bound on every other plan"))
    _report(command("report", "reproduce the paper's study, or compare the methods on a file"))
    verify = command("verify", "recompute a saved result's figures and check its certificate")
    verify.add_argument("file", metavar="RESULT.json", help="from solve -o; - for standard input")
    return program


def _solve(command: ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help=_FILE)
    add("--method", choices=["best", "ga", "lpt"], default="best", help="default: best")
    add("--rule", choices=get_args(Rule), help="for --method lpt (default: earliest-free)")
    _run(command)
    add(
        "--gap",
        type=_checked(lambda text: proportion(plain_number(text), "it")),
        default="1e-9",
        help="for --method best: stop within this share of the optimum (default: 1e-9)",
    )
    add(
        "--work-limit",
        type=_count(0),
        metavar="N",
        help="for --method best: like a time limit, but repeatable",
    )
    add("--deadline", metavar="T", help="show the chance of finishing by this time")
    add("--alternatives", type=_count(1), metavar="K", help="list up to K plans that are as good")
    add("--json", action="store_true", help="print the result as JSON")
    _output(command, "save as .csv, .xlsx, .json, .html, .svg, .png or .pdf; may be repeated")
    _input(command)


def _report(command: ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", nargs="?", help=_FILE)
    _run(command)
    add(
        "--seeds",
        type=_count(1, 10_000),
        metavar="N",
        help="runs of the GA (default: 10, or 1 on a file)",
    )
    add("--workers", type=_count(1, 1000), default=1, metavar="N", help="processes for those runs")
    _output(command, "also save the report as .html")
    _input(command)


def _run(command: ArgumentParser) -> None:
    command.add_argument(
        "--time-limit",
        type=_checked(_seconds),
        default="10",
        metavar="SECONDS",
        help="for each search; inf for none (default: 10)",
    )
    command.add_argument("--seed", type=_count(0), default=0, metavar="N", help="default: 0")


def _output(command: ArgumentParser, summary: str) -> None:
    command.add_argument(
        "-o", "--output", action="append", default=[], metavar="PATH", help=summary
    )


def _input(command: ArgumentParser) -> None:
    group = command.add_argument_group("reading the file")
    add, either = group.add_argument, group.add_mutually_exclusive_group().add_argument
    either("--speeds", type=_checked(_speeds), metavar="1,2,2,3", help="of machines M1, M2, ...")
    either(
        "--machines",
        type=lambda text: int(text) if text.removeprefix("-").isdecimal() else text,
        metavar="COUNT|FILE",
        help="a number of machines of speed 1, or a table of names and speeds",
    )
    add(
        "--ranking",
        type=_checked(named_ranking),
        help="signed-distance (default), centroid, or a pessimism from 0 to 1",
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


def _checked(convert: Callable[[str], T]) -> Callable[[str], T]:
    """Let argparse show our message, which it would replace by one of its own."""

    def checked(text: str) -> T:
        try:
            return convert(text.strip())
        except FpmspError as error:
            raise ArgumentTypeError(error) from None

    return checked


def _count(least: int, most: int = 10**18) -> Callable[[str], int]:
    def count(text: str) -> int:
        value = plain_number(text)
        if value > most:
            raise FpmspError(f"it must be at most {most:,}, got {text}")
        return whole(int(value) if value.denominator == 1 else text, "it", least)

    return _checked(count)


def _seconds(text: str) -> Fraction | None:
    return None if text == "inf" else non_negative(plain_number(text), "it")


def _speeds(text: str) -> list[Fraction]:
    return [positive(plain_number(part.strip()), "each speed") for part in text.split(",")]
