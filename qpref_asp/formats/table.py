"""The one table of formats. A format's module is imported only when a file needs it."""

import importlib
import re
from collections.abc import Callable, Mapping
from typing import Any, Literal

import msgspec

from qpref_asp.errors import InputError, no_such
from qpref_asp.formats.common import extension
from qpref_asp.source import FilePath, Source

Format = Literal["json", "qpref", "lp", "xml"]
"""The formats that can be written."""

# These are compiled only for a file whose extension doesn't tell.
_TEXT = r"(?m)^[ \t]*(cpr?-net|lp-tree|cp-theory|(variable|constraint|use)[ \t]+[^\s:])"
_ASP = r"(?m)^\s*%|^[^#\n]*(\w\([^\n]*\)\s*\.(\s|$)|(?<!\w):-)|^#include\s*\""
_UVL = r"(?s:\s|//[^\n]*|/\*.*?\*/)*+(?:namespace +[\w\"]|(?:features|include|imports)[ \t]*(?:\n|//))"
_DIMACS = r"(?:\s|c(?!\S)[^\n]*)*+p\s+cnf\s"
_ROOT = r"(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>)*+<(?:[\w.-]+:)?([\w.-]+)"
_WORKBOOKS = ("xlsx", "xlsm", "xltx", "xls", "xlsb", "ods", "ots", "numbers")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class FileFormat(msgspec.Struct, frozen=True):
    """`recognises` sees a file's text, and chooses among the formats that its extension leaves.

    The `reader` module has `read_instance`, `read_constraints` or both; a spreadsheet's has `read_grid` instead of the
    second. It may have `gather_uses`, to tell which columns a constraint file uses, and `open_references` if its
    files can name others: that opens those that it reads itself, and returns the names of catalogues. The `writer`
    module has `write`.
    """

    extensions: tuple[str, ...]
    recognises: Callable[[str], object]
    reader: str
    writer: str | None = None
    names_catalogues: bool = False

    def function(self, name: str) -> Any:
        """None if the format has no such function."""
        module = importlib.import_module(f"qpref_asp.formats.{self.writer if name == 'write' else self.reader}")
        return getattr(module, name, None)


def root_is(*tags: str) -> Callable[[str], object]:
    return lambda text: (match := re.match(_ROOT, text)) and match[1] in tags


def _starts(pattern: str) -> Callable[[str], object]:
    return lambda text: re.match(rf"\s*+(?:{pattern})", text)


def _is_asp(text: str) -> object:
    return re.search(_ASP, start := text.lstrip()[:4000]) and not re.search(_TEXT, start)


def _is_sheet(text: str) -> object:
    """Lines of names and values, with none of the signs that a statement has."""
    start = text.lstrip()[:4000]
    return re.match(r"(?:[^\n#:>=]*[\t;,][^\n#:>=]*\n)[^\n#]*[\t;,]", start[:1000]) and not re.search(_TEXT, start)


FORMATS: Mapping[str, FileFormat] = {
    "xcsp": FileFormat(("xml",), root_is("instance"), "xcsp.reader"),
    "iprefr": FileFormat(("xml",), root_is("NETWORK", "BIF"), "iprefr"),
    "featureide": FileFormat(("xml",), root_is("featureModel", "extendedFeatureModel"), "featureide.reader"),
    "xml": FileFormat(("xml",), _starts("<"), "crisner.nets", "crisner.writer"),
    "objects": FileFormat(("json", "jsonl", "ndjson"), _starts(r"\[\s*\{|\{[^\n]*\}\s*\n\s*\{"), "sheets.objects"),
    "json": FileFormat(("json",), _starts(r'\{\s*["}]|\['), "json.reader", "json.writer", True),
    "uvl": FileFormat(("uvl",), _starts(_UVL), "uvl.reader"),
    "dimacs": FileFormat(("dimacs", "cnf"), _starts(_DIMACS), "dimacs.reader"),
    "lp": FileFormat(("lp",), _is_asp, "lp.reader", "lp.writer"),
    "csv": FileFormat(("csv", "tsv", "tab"), _is_sheet, "sheets.delimited"),
    "workbook": FileFormat(_WORKBOOKS, lambda _: False, "sheets.workbooks.reader"),
    "qpref": FileFormat(("qpref",), bool, "text.reader", "text.writer", True),
}
_WRITTEN = sorted((name for name, each in FORMATS.items() if each.writer), key=lambda name: name != "qpref")


def format_of(source: Source) -> FileFormat:
    """By extension; by content for standard input and for other extensions. The last candidate takes what is left."""
    by_extension = [each for each in FORMATS.values() if source.extension in each.extensions]
    if not by_extension and source.data.startswith(_WORKBOOK_STARTS):
        return FORMATS["workbook"]
    *others, last = by_extension or FORMATS.values()
    return next((each for each in others if each.recognises(source.text())), last)


def format_named(word: str) -> FileFormat:
    if word.lower() not in _WRITTEN:
        raise InputError(no_such("format", word, _WRITTEN))
    return FORMATS[word.lower()]


def output_format(path: FilePath) -> FileFormat:
    return FORMATS[extension(path, _WRITTEN)]
