"""The table of what reads one text as each type."""

import functools
import importlib
import re
import unicodedata
from collections.abc import Callable

from qpref_asp.model.sizes.notation import Readings
from qpref_asp.model.spelling import in_usual_width

_MODULES = {"date": "dates", "time": "clocks", "number": "quantities", "duration": "clocks", "version": "versions"}
"""Each has a function TYPE_readings. They are imported one by one, as their patterns take long to compile."""
TYPES = tuple(_MODULES)
"""The types that have sizes. Of two that fit equally well, the first is meant: `12 PM` is no number of PM."""
_LONGEST = 400
"""A longer text has no size, so that no pattern is tried on it."""
_UNUSUAL = re.compile(r"[^\S ]|[^\D0-9]|[\u200e-\u202e\uff01-\uffee]")
_DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e]")


def readings(text: str, type_name: str, *, stated: bool = False) -> Readings:
    """Return the sizes that a text may have as a value of this type. One that is `stated` takes more texts."""
    if len(text) > _LONGEST:
        return {}
    if not text.isascii() and _UNUSUAL.search(text):
        text = type(text)(_plain_characters(text))
    if stated and type_name == "date":
        return _reader("dates", "stated_date")(text)
    return _reader(_MODULES[type_name], type_name)(text)


@functools.cache
def _reader(module: str, type_name: str) -> Callable[[str], Readings]:
    reader: Callable[[str], Readings] = getattr(
        importlib.import_module(f"{__package__}.{module}"), f"{type_name}_readings"
    )
    return reader


def _plain_characters(text: str) -> str:
    """Return the text with plain spaces, and with the digits of any script as ASCII."""
    text = _DIRECTION_MARKS.sub("", in_usual_width(text))
    text = " ".join(text.split())
    return re.sub(r"[^\D0-9]", lambda digit: str(unicodedata.decimal(digit[0])), text)
