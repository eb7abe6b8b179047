"""What the program's exit code means."""

DONE = 0
REFUTED = 1
BAD_INPUT = 2
INTERRUPTED = 130
