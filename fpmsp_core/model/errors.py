"""The errors that the library raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class FpmspError(ValueError):
    """A value breaks a rule. Every error of this library is one of these."""


class FileError(FpmspError):
    """A file cannot be read or written. The message names the file and the place."""


class VerificationError(FpmspError):
    """A result makes a claim that is false, or that its certificate does not prove."""


class MissingExtraError(FpmspError, ImportError):
    """A feature needs an optional package that is not installed."""


@contextmanager
def needs_extra(extra: str, package: str) -> Iterator[None]:
    """Turn a failed import of an optional package into advice on installing it."""
    try:
        yield
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {package}, from the extra '{extra}': run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in the project\'s folder'
        ) from error
    except ValueError as error:  # as matplotlib raises if MPLBACKEND names a missing back end
        raise FpmspError(f"{package} does not load with its settings here: {error}") from error
