"""Streams the XML parts of a workbook's ZIP archive through expat, which knows namespaces."""

import io
import zipfile
from collections.abc import Callable
from typing import NoReturn
from xml.parsers import expat

from qpref_asp import limits
from qpref_asp.errors import InputError, QprefError, quote
from qpref_asp.source import enforce_unpacked_size
from qpref_asp.watch import checkpoint

Attributes = dict[str, str]
"""By name. One in a namespace has that and a space before its name."""
_BLOCK = 2**16
_LONGEST_NAMESPACE = 500


class Enough(Exception):
    """A handler raises this to read no more of a part."""


class Archive:
    """The parts of a ZIP archive. Their names may be in any letter case, and have either sort of slash."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
            raise damaged(error) from None
        parts = self._zip.infolist()
        enforce_unpacked_size(sum(part.file_size for part in parts), len(data), limits.WORKBOOK_BYTES)
        self._parts = {_key(part.filename): part for part in parts}

    def has(self, name: str) -> bool:
        return _key(name) in self._parts

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Call the handlers for the elements of a part. A tag has its namespace and a space before its name."""
        if not self.has(name):
            raise InputError(f"this workbook is damaged: it lacks its part {quote(name)}")
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declaration
        parser.StartNamespaceDeclHandler = _check_namespace
        try:
            with self._zip.open(self._parts[_key(name)]) as part:
                size = _BLOCK
                while block := part.read(size):
                    checkpoint()
                    before = parser.CurrentByteIndex
                    parser.Parse(block, False)
                    # Expat scans an unfinished tag again for each block, which would take quadratic time.
                    size = 2 * size if parser.CurrentByteIndex == before else _BLOCK
                parser.Parse(b"", True)
        except Enough:
            return
        except (QprefError, MemoryError, Warning):
            raise
        except Exception as error:  # from zipfile, zlib or expat, or from a number that is none
            raise damaged(error, name) from None


def local(tag: str) -> str:
    """Return a tag or an attribute's name without its namespace."""
    return tag.rpartition(" ")[2]


def damaged(error: Exception, part: str = "") -> InputError:
    where = f" in {part}" if part else ""
    return InputError(f"this workbook is damaged{where}: {quote(str(error))}")


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def _refuse_declaration(*_: object) -> NoReturn:
    raise InputError("XML entities and default attributes are refused, as they can expand past any limit")


def _check_namespace(_: str | None, namespace: str | None) -> None:
    """The parser copies a namespace for each element that is in it."""
    limits.enforce(len(namespace or ""), _LONGEST_NAMESPACE, "characters in a workbook's namespace")
