"""The program's entry point."""

import gc
from collections.abc import Sequence

from fpmsp_core.cli import commands, streams
from fpmsp_core.cli.arguments import parser
from fpmsp_core.model.errors import FpmspError, VerificationError

_COMMANDS = {
    "solve": commands.run_solve,
    "report": commands.run_report,
    "verify": commands.run_verify,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program, and return its exit code."""
    gc.set_threshold(100_000)  # a large file is millions of objects, none of them in a cycle
    streams.tolerate_any_encoding()
    args = parser().parse_args(argv)
    try:
        return _COMMANDS[args.command](args)
    except VerificationError as error:
        streams.say("failed", error)
        return commands.REFUTED
    except FpmspError as error:
        streams.say("error", error)
        return commands.BAD_INPUT
    except KeyboardInterrupt:
        streams.say("stopped", "interrupted")
        return commands.INTERRUPTED
