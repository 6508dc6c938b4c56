"""The one place where input is read and decoded, whatever its format."""

import codecs
import os
import re
import sys
from pathlib import Path
from typing import NamedTuple

from qpref_asp import limits
from qpref_asp.errors import InputError, in_file, quote

FilePath = str | os.PathLike[str]
STANDARD_INPUT = "<stdin>"

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding\s*=\s*["']([\w.-]+)["']""")
_UTF8_CHARACTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{5}")


class Source(NamedTuple):
    """A file's bytes, and its name as the user gave it."""

    name: str
    data: bytes

    def text(self) -> str:
        """The text, with plain line ends and no byte-order mark."""
        with in_file(self.name):
            text = _decode(self.data)
            if "\r" in text:
                text = re.sub(r"\r\r?\n?", lambda end: "\n\n" if end[0] == "\r\r" else "\n", text)
            if (nul := text.find("\0")) >= 0:
                raise InputError("this is not a text file: it has a NUL character", place=place_at(text, nul))
        return text.lstrip("\ufeff").removesuffix("\x1a")


def read(path: FilePath) -> Source:
    """Read a file, or standard input for `-`."""
    name = STANDARD_INPUT if path == "-" else os.fspath(path)
    with in_file(name):
        try:
            if path == "-":
                data = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if sys.stdin else b""
            else:
                with _existing(Path(path)).open("rb") as file:
                    size = os.fstat(file.fileno()).st_size
                    limits.enforce(size, limits.FILE_BYTES, "bytes in a file")
                    data = file.read() if size else file.read(limits.FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"can't read it: {getattr(error, 'strerror', None) or error}") from None
        limits.enforce(len(data), limits.FILE_BYTES, "bytes in a file")
    return Source(name, data)


def _existing(path: Path) -> Path:
    """The path, or failing that its twin with accents composed or decomposed, as other systems store them."""
    if str(path).isascii() or path.exists():
        return path
    import unicodedata

    twins = [Path(unicodedata.normalize("NFC", str(path))), Path(unicodedata.normalize("NFD", str(path)))]
    return next(filter(Path.exists, twins), path)


def place_at(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    return f"{line}:{column}"


def _decode(data: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2] and len(data) % 2 == 0:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise _undecodable(data, error.start, f"it starts as {encoding.upper()} but doesn't go on so") from None
        return _decode_legacy(data, error.start)


def _decode_legacy(data: bytes, first_bad: int) -> str:
    declared = match[1].decode().lower() if (match := _DECLARED.match(data)) else "utf-8"
    if not declared.startswith(("utf", "iso-8859-1", "latin", "us-ascii")) or declared == "iso-8859-15":
        try:
            return data.decode(declared)
        except (LookupError, ValueError):
            raise _undecodable(data, first_bad, f"it can't be read in its declared {quote(declared)}") from None
    if _UTF8_CHARACTER.search(data):
        raise _undecodable(data, first_bad, "its encoding is ambiguous: some of it is UTF-8, and this byte is not")
    if strange := _NOT_WESTERN.search(data):
        raise _undecodable(data, strange.start(), "its encoding is unknown: it is neither UTF-8 nor Windows-1252")
    return data.decode("cp1252")


def _undecodable(data: bytes, position: int, cause: str) -> InputError:
    return InputError(f"{cause}; save the file as UTF-8", place=place_at(data[:position].decode("latin-1"), position))
