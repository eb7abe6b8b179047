"""The program's entry point."""

import gc
import sys
from collections.abc import Sequence

from fpmsp_core.cli.exit_codes import INTERRUPTED


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program, and return its exit code."""
    gc.set_threshold(100_000)  # a large file is millions of objects, none of them in a cycle
    try:
        # Loading takes long enough for a Ctrl-C to land in it.
        from fpmsp_core.cli.commands import run

        return run(argv)
    except KeyboardInterrupt:
        print("stopped: interrupted", file=sys.stderr)
        return INTERRUPTED
