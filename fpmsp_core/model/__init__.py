"""The values of the problem: immutable, exact, and valid once built."""
