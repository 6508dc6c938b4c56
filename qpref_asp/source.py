"""The one place where input is read and decoded, whatever its format."""

import bisect
import codecs
import importlib
import io
import os
import re
import sys
import unicodedata
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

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
_UNMARKED = {b"\0\0\0": "utf-32-be", b"<\0\0\0": "utf-32-le"}
_EBCDIC = b"\x4c\x6f\xa7\x94"
"""How an XML declaration starts in EBCDIC."""
_DECLARED = rb"""<\?xml[^>]{0,200}encoding\s*=\s*["']([\w.:+-]+)["']"""
_WESTERN = ("utf-8", "ascii", "iso8859-1")
"""Declarations that tools write whatever the bytes are, and that say little."""
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma", b"\x5d\0\0": "lzma"}
COMPRESSED = (".gz", ".bz2", ".xz", ".lzma")
_UTF8_CHARACTER = rb"[\xc2-\xc5][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}"
_NOT_WESTERN = rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{5}"


class Source:
    """A file's bytes, and its name as the user gave it. `opener` reads other files, unless this came from none."""

    def __init__(self, name: str, data: bytes, opener: "Callable[[str], Source] | None" = None) -> None:
        self.name, self.data, self.opener = name, data, opener
        self._text: str | None = None

    @property
    def extension(self) -> str:
        """In lower case, without its dot or that of a compression."""
        path = Path(self.name.lower())
        return (path.with_suffix("") if path.suffix in COMPRESSED else path).suffix[1:]

    def beside(self, name: str, place: str = "", *, confined: bool = False) -> "Source":
        """The file that this one names at `place`. If `confined`, it must lie in the same folder or below."""
        folder, named = Path(self.name).parent, PureWindowsPath(name)
        path = Path(name) if named.anchor else folder.joinpath(*named.parts)
        try:
            if self.opener is None:
                raise InputError("this text came from no file, so it can't name others")
            if confined and (named.anchor or ".." in named.parts or not _inside(path, folder)):
                raise InputError("only a file beside or below this one can be included")
            return self.opener(os.path.join(".", path) if str(path) == "-" else str(path))  # noqa: PTH118
        except InputError as error:
            raise InputError(f"{quote(name)}: {error.cause}", file=self.name, place=place) from None

    def text(self) -> str:
        """The text, with plain line ends and no byte-order mark."""
        if self._text is None:
            self._text = self._decoded()
        return self._text

    def _decoded(self) -> str:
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
        return Source(name, _unpacked(data), None if path == "-" else read)


def _inside(path: Path, folder: Path) -> bool:
    """Links count for where they lead."""
    try:
        return path.resolve().is_relative_to(folder.resolve())
    except (OSError, RuntimeError, ValueError):
        return False


def _unpacked(data: bytes) -> bytes:
    library = next((library for mark, library in _COMPRESSIONS.items() if data.startswith(mark)), None)
    if library is None or (library == "bz2" and data[4:10] not in (b"1AY&SY", b"\x17rE8P\x90")):
        return data
    try:
        with importlib.import_module(library).open(io.BytesIO(data)) as file:
            unpacked: bytes = file.read(min(limits.FILE_BYTES, _most_unpacked(len(data))) + 1)
    except MemoryError:
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(f"it is compressed with {library}, but can't be unpacked: {error}") from None
    enforce_unpacked_size(len(unpacked), len(data))
    return unpacked


def _most_unpacked(packed: int) -> int:
    return limits.FREELY_UNPACKED_BYTES + limits.UNPACKING_RATIO * packed


def enforce_unpacked_size(size: int, packed: int, most: int | None = None) -> None:
    """Check the size of what a file unpacks to. To read a huge file takes gigabytes, which a small one must not."""
    limits.enforce(size, most or limits.FILE_BYTES, "bytes in a file, once it is unpacked")
    if size > _most_unpacked(packed):
        raise limits.exceeded(
            limits.UNPACKING_RATIO, "unpacked bytes for each packed one; store it without compression"
        )


def _existing(path: Path) -> Path:
    """The path, or failing that its twin with accents composed or decomposed, as other systems store them."""
    if str(path).isascii() or path.exists():
        return path
    twins = [Path(unicodedata.normalize("NFC", str(path))), Path(unicodedata.normalize("NFD", str(path)))]
    return next(filter(Path.exists, twins), path)


def place_at(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    return f"{line}:{column}"


class Places:
    """Gives the places of many positions in one text, where `place_at` would count the lines again for each."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self._starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self._first_line = first_line

    def at(self, position: int) -> str:
        index = bisect.bisect_right(self._starts, position) - 1
        return f"{self._first_line + index}:{position - self._starts[index] + 1}"


def _decode(data: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = encoding or next((encoding for start, encoding in _UNMARKED.items() if data.startswith(start)), None)
    if encoding is None and (declared := _declared(data)):
        try:
            return data.decode(declared)
        except (LookupError, ValueError) as error:
            cause = f"it can't be read in its declared {quote(declared)}"
            raise _undecodable(data, getattr(error, "start", 0), cause) from None
    if encoding is None and b"\0" in data[:2] and len(data) % 2 == 0:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise _undecodable(data, error.start, f"it starts as {encoding.upper()} but doesn't go on so") from None
        return _decode_legacy(data, error.start)


def _declared(data: bytes) -> str | None:
    """The encoding that an XML declaration names, unless it says little, or the bytes fit only UTF-8."""
    head = data[:300].decode("cp037").encode("latin-1") if data.startswith(_EBCDIC) else data.lstrip()
    match = re.match(_DECLARED, head) if head.startswith(b"<?xml") else None
    if match is None:
        return None
    name = re.sub(r"^(x-)?(windows|ibm)-?0*(?=\d{3})", "cp", match[1].decode().lower()).removeprefix("x-")
    name = {"cp37": "cp037", "iso-8859-8-i": "hebrew", "windows-31j": "cp932", "iso-10646-ucs-2": "utf-16"}.get(
        name, name
    )
    try:
        codec = codecs.lookup(name).name
    except LookupError:
        return None if _is_utf8(data) else name
    if codec == "iso8859-1" and not _is_utf8(data) and not re.search(rb"[\x80-\x9f]", data):
        return codec
    if codec.startswith(("utf-16", "utf-32")) or codec in _WESTERN:
        return None
    # Where the bytes fit both, the declaration wins, as XML has it.
    fits = data.isascii() or not _is_utf8(data) or "\ufffd" not in data.decode(codec, "replace")
    return codec if fits else None


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _decode_legacy(data: bytes, first_bad: int) -> str:
    if re.search(_UTF8_CHARACTER, data):
        raise _undecodable(data, first_bad, "its encoding is ambiguous: some of it is UTF-8, and this byte is not")
    if strange := re.search(_NOT_WESTERN, data):
        raise _undecodable(data, strange.start(), "its encoding is unknown: it is neither UTF-8 nor Windows-1252")
    return data.decode("cp1252")


def _undecodable(data: bytes, position: int, cause: str) -> InputError:
    return InputError(f"{cause}; save the file as UTF-8", place=place_at(data[:position].decode("latin-1"), position))
