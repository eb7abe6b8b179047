"""The program's entry point."""

import gc
import sys
from collections.abc import Sequence

from fpmsp_core.cli import INTERRUPTED, UNEXPECTED, unexpected


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program, and return its exit code."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)  # a large file is millions of objects, none of them in a cycle
    try:
        # Loading takes long enough for a Ctrl-C to land in it.
        from fpmsp_core.cli.commands import run

        return run(argv)
    except KeyboardInterrupt:
        print("stopped: interrupted", file=sys.stderr)
        return INTERRUPTED
    except Exception as error:  # Python's own exit code would be that of a false result
        print(f"error: {unexpected(error)}", file=sys.stderr)
        return UNEXPECTED
    finally:
        gc.set_threshold(*thresholds)
