"""Names the value of a text, and tells which texts differ only in letter case, width or spacing."""

import re
import unicodedata

from qpref_asp.errors import has_control_character, printable
from qpref_asp.model.numbers import EMPTY

_OTHER_WIDTH = "[\uff01-\uffee]+"
"""The full-width and half-width forms of East Asian text."""


def text_name(text: str) -> str:
    """Return the name of a value that goes by its text. A line break or a tab counts as a space."""
    if has_control_character(text):
        text = printable(" ".join(text.split()))
    return unicodedata.normalize("NFC", str(text)) or EMPTY


def in_usual_width(text: str) -> str:
    """Return the text with each character in its usual width. Unlike NFKC, this leaves `m²` as it is."""
    return re.sub(_OTHER_WIDTH, lambda run: unicodedata.normalize("NFKC", run[0]), text)


def caseless(text: str) -> str:
    """Return the text in one letter case and width, with each run of white space as one space."""
    return re.sub(r"\s+", " ", _in_one_case(text))


def folded(text: str) -> str:
    """Return a key that is the same for all spellings of a text."""
    return "".join(_in_one_case(text).split())


def _in_one_case(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", in_usual_width(text))
    return text.casefold()
