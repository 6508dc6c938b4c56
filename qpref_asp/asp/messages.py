"""Clingo's errors in our own form. Its notes are dropped: `#defined` and a limit on messages can silence them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import clingo

from qpref_asp.errors import InputError

# Not compiled here, as most runs meet no error.
_LOCATION = r"""(?x)
    <\w+>                            # clingo's name for a text that is no file
    :(?P<line>\d+):(?P<column>\d+)
    [-\d:]*:[ ]                      # where the place ends
    (?:\w+:[ ])?                     # "error" or "note"
"""
_LONGEST_CAUSE = 400


class Messages:
    """A logger for clingo that keeps its `errors`. The exception that follows them says only that something failed."""

    def __init__(self) -> None:
        self.errors: list[str] = []

    def __call__(self, code: clingo.MessageCode, message: str) -> None:
        """Keep the message if it is an error."""
        if code == clingo.MessageCode.RuntimeError:
            self.errors.append(message)

    @contextmanager
    def blaming(self, file: str) -> Iterator[None]:
        """Turn clingo's failure into an input error about the file."""
        try:
            yield
        except InputError as error:
            # Clingo wraps what a callback raises in another error of the same class.
            original = error.cause if isinstance(error.cause, InputError) else error
            raise original from None
        except RuntimeError as error:
            if "bad_alloc" in str(error):
                raise MemoryError from None
            if self.errors:
                raise _input_error(self.errors[0], file) from None
            if "overflow" in str(error).lower():
                raise InputError("a sum in the ASP rules doesn't fit clingo's 32-bit integers", file=file) from None
            raise _input_error(str(error), file) from None


def _input_error(message: str, file: str) -> InputError:
    """Return one of clingo's messages as an error of one line, at the first place that it names."""
    location = re.match(_LOCATION, message)
    place = f"{location['line']}:{location['column']}" if location else ""
    words = re.sub(_LOCATION, "", message).split()
    cause = " ".join(words)
    # Clingo quotes a rule with a literal of its own in the body.
    cause = cause.replace("[#inc_base];", "").replace(":-[#inc_base]", "")
    return InputError(cause[:_LONGEST_CAUSE], file=file, place=place)
