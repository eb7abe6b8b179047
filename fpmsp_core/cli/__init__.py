"""The command line: arguments in, exit code out."""

DONE = 0
REFUTED = 1
BAD_INPUT = 2
UNEXPECTED = 3
INTERRUPTED = 130
TERMINATED = 143


def unexpected(error: Exception) -> str:
    """An error that is no fault of the input, in one line that says where it arose."""
    import traceback

    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"unexpected {error!r:.300} in {frame.name}, line {frame.lineno}"
