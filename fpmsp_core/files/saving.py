"""Writes a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from fpmsp_core.files.source import FilePath, reason
from fpmsp_core.model.errors import FileError


def check_writable(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is an input."""
    with _beside(path) as (target, draft):
        if target.exists() and any(_is_same_file(target, source) for source in inputs):
            raise FileError(f"{path}: this is an input file; choose another name")
        draft.touch(exist_ok=False)


def save(path: FilePath, data: bytes) -> None:
    """Write beside the file, then put the new one in its place."""
    with _beside(path) as (target, draft):
        replaces = target.exists()
        # Until it has the old file's permissions, nobody else may open the draft.
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if replaces else 0o666)) as file:
            if replaces:
                _inherit(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)


def _inherit(target: Path, draft: Path) -> None:
    """Give the draft the old file's owner, group and permissions, as far as this user may."""
    old = target.stat()
    if hasattr(os, "chown"):
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.chown(draft, owner, group)
    with suppress(OSError):  # some file systems keep no permissions
        if draft.stat().st_gid == old.st_gid:
            shutil.copystat(target, draft)  # access lists too
        else:
            draft.chmod(old.st_mode & 0o707)  # what the old group might do, another may not
        os.utime(draft)


def _is_same_file(target: Path, source: FilePath) -> bool:
    try:
        status = os.fstat(0) if source == "-" else Path(source).stat()
    except OSError:
        return False
    return os.path.samestat(target.stat(), status)


@contextmanager
def _beside(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """The file that a path leads to, and a free name next to it that is cleared afterwards."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise FileError(f"{path}: cannot write it: it is a folder, a device or read-only")
        if not target.parent.is_dir():
            raise FileError(f"{path}: cannot write it: its folder does not exist")
        draft = target.with_name(f".fpmsp-{os.urandom(8).hex()}.tmp")
        try:
            yield target, draft
        finally:
            with suppress(OSError):
                draft.unlink()
    except FileError:
        raise
    except (OSError, ValueError) as error:
        raise FileError(f"{path}: cannot write it: {reason(error)}") from None
