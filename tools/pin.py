"""Writes tests/saved/interface.txt again. Read the diff: old calls must still work."""

from tests.test_interface import PINNED, interface

if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(interface())))
