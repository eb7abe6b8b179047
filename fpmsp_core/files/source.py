"""An input's bytes and text."""

import codecs
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import TypeAlias

from attrs import frozen

from fpmsp_core.files import limits
from fpmsp_core.files.options import Note, option
from fpmsp_core.model.errors import FileError, FpmspError, MissingExtraError, VerificationError

FilePath: TypeAlias = str | PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHERS = {
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
# Western text has an accent here and there. Other alphabets, read as Windows-1252, give runs of
# them; other code pages give symbols inside words, or capitals after small letters.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0‘’“”«»–—…]{3}|[A-Za-z][‚ƒ„†‡ˆ‰‹›¡¢£¤¥¦§¨¬¯±³¹¼½¾¿][a-z]|[a-z][À-ÞŠŒŽŸ][a-z]"
    r"|ƒ.ƒ"
)


def check_path(path: FilePath) -> None:
    """Refuse what is no path."""
    if not isinstance(path, str | PathLike):
        raise FpmspError(f"a path must be text or a Path, got {path!r}")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where any error of ours arose, unless it says so already."""
    try:
        yield
    except (FileError, MissingExtraError, VerificationError):
        raise
    except FpmspError as error:
        raise FileError(f"{place}: {error}") from None


@frozen
class Source:
    """The content of a file, and the name by which messages call it."""

    name: str
    data: bytes

    @classmethod
    def open(cls, path: FilePath) -> "Source":
        """Read a file, or standard input for `-`."""
        check_path(path)
        name = "standard input" if path == "-" else fspath(path)
        try:
            if path == "-":
                data = sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1) if sys.stdin else b""
            else:
                with Path(path).open("rb") as file:
                    data = file.read(limits.MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            raise FileError(f"{name}: cannot read it: {reason(error)}") from None
        with located(name):
            limits.at_most(len(data), limits.MAX_FILE_BYTES, "bytes")
        return cls(name, data)

    def text(self, encoding: str | None, note: Note) -> str:
        """Decode by the byte-order mark, or as told, or by what fits."""
        if kind := next((k for start, k in _OTHERS.items() if self.data.startswith(start)), None):
            raise FileError(f"{self.name}: this is {kind}, not text or a workbook")
        marked = next((codec for mark, codec in _MARKS if self.data.startswith(mark)), None)
        codec = marked or encoding or self._wide_codec()
        try:
            text = self.data.decode(codec or "utf-8")
        except UnicodeDecodeError as error:
            if codec:
                raise self._undecodable(error.start, f"is not {codec}") from None
            text = self._western_text(error.start, note)
        except (LookupError, ValueError):
            raise FileError(
                f"{self.name}: {option('encoding', codec)} is not a known encoding"
            ) from None
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise FileError(
                f"{self.name}, line {line}: a zero byte; this is not text or a workbook"
            )
        return text.lstrip("\ufeff").rstrip("\x1a")

    def _wide_codec(self) -> str | None:
        """UTF-16 with no mark shows by the zero bytes of its digits and separators."""
        even, odd = self.data[:4096:2].count(0), self.data[1:4096:2].count(0)
        if 8 * max(even, odd) <= len(self.data[:4096]):
            return None
        return "utf-16-le" if odd > even else "utf-16-be"

    def _western_text(self, fault: int, note: Note) -> str:
        """`fault` is where reading as UTF-8 failed."""
        try:
            text = self.data.decode("cp1252")
        except UnicodeDecodeError as error:
            raise self._undecodable(error.start, "is neither UTF-8 nor Windows-1252") from None
        if "\0" in text:
            return text
        if re.search(r"[ÂÃ][\xa0-\xbf]", text):
            raise self._undecodable(fault, "is not UTF-8, though other lines are")
        if odd := _NOT_WESTERN.search(text):
            raise self._undecodable(odd.start(), "is not UTF-8, and makes no sense as Windows-1252")
        note(f"{self.name}: read as Windows-1252; if names look wrong, give {option('encoding')}")
        return text

    def _undecodable(self, position: int, fault: str) -> FileError:
        line = self.data.count(b"\n", 0, position) + 1
        return FileError(
            f"{self.name}, line {line}: {self.data[position : position + 4]!r} {fault}; "
            f"name the encoding with {option('encoding')} "
            "(such as cp1250, cp1251, gbk or shift_jis)"
        )


def reason(error: Exception) -> str:
    """What the system said, without its error number."""
    return getattr(error, "strerror", None) or str(error)
