"""ASP text from strangers: what is refused before clingo sees it, and clingo's messages in our own form."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import clingo

from qpref_asp import limits
from qpref_asp.errors import InputError, quote, warn
from qpref_asp.source import place_at

_TOKEN = re.compile(
    r"""(?P<block>%\*) | %[^\n]* | "(?:[^"\\\n]|\\["\\n])*" | (?P<directive>\#script|\#include)
    | (?P<part>\#program(?!\s+base\b))
    | (?P<number>(?<![\w'])(?:[0-9]{10,}|0[xob][0-9a-fA-F]{8,})) | (?P<operator>\.\.|[-+*/\\^&?~|(])
    | (?P<end>\.) | (?P<alien>[^\t\n -~]|")""",
    re.VERBOSE,
)
_IN_BLOCK = re.compile(r"%\*|\*%|%[^\n]*")
_MESSAGE = re.compile(r"<\w+>:(\d+):(\d+)[-\d:]*: (?:\w+: )?")
_REFUSED = {
    "#script": "an ASP file can't run scripts",
    "#include": "an ASP file can't include others; put the rules in one file, or repeat --constraints",
}


def screened(text: str, *, steps: bool = False) -> str:
    """The text with its names in normal form. Refuses scripts, includes, and what clingo would crash on or misread."""
    text = unicodedata.normalize("NFC", text)
    position = operators = 0
    while match := _TOKEN.search(text, position):
        position, kind, cause = match.end(), match.lastgroup, None
        if kind == "end":
            operators = 0
        elif kind == "operator" and (operators := operators + 1) > limits.ASP_STATEMENT_OPERATORS:
            cause = limits.exceeded(limits.ASP_STATEMENT_OPERATORS, "nested or chained terms in one statement").cause
        elif kind == "block":
            position = _end_of_block_comment(text, position)
        elif kind == "directive":
            cause = _REFUSED[match[0]]
        elif kind == "part" and not steps:
            cause = "only the program part `base` is grounded, so what follows would be ignored"
        elif kind == "number" and _overflows(match[0], text[match.start() - 1 : match.start()] == "-"):
            cause = f"{match[0][:40]} doesn't fit clingo's 32-bit integers; as a name, write it in quotes"
        elif kind == "alien" and match[0] == '"':
            cause = 'this string is not closed, or has an escape other than \\" and \\\\'
        elif kind == "alien":
            cause = f"the character {quote(match[0])} can only stand inside a string"
        if cause:
            raise InputError(cause, place=place_at(text, match.start()))
    return text


def with_constants(text: str, constants: Mapping[str, str]) -> str:
    """The program as clingo reads it under `-c NAME=VALUE`."""
    for name, value in constants.items():
        try:
            constant, term = (clingo.parse_term(screened(each), logger=Messages()) for each in (name, value))
        except (RuntimeError, InputError):
            constant = None
        if constant is None or constant.type != clingo.SymbolType.Function or constant.name != name:
            raise InputError(f"{quote(f'{name}={value}')} doesn't define a constant; write it like n=3")
        text += f"\n#const {name} = {term}. [override]"
    return text


def _overflows(digits: str, negated: bool) -> bool:
    try:
        return int(digits, 0) >= 2**31 + negated
    except ValueError:
        return True


def _end_of_block_comment(text: str, position: int) -> int:
    depth = 1
    while depth and (match := _IN_BLOCK.search(text, position)):
        depth += {"%*": 1, "*%": -1}.get(match[0], 0)
        position = match.end()
    return len(text) if depth else position


class UsersRule(str):
    """A line of a program that remembers where its author wrote it."""

    file: str
    place: str


class Messages:
    """Collects what clingo logs."""

    def __init__(self) -> None:
        self.errors: list[str] = []
        self.notes: list[tuple[clingo.MessageCode, str]] = []

    def __call__(self, code: clingo.MessageCode, message: str) -> None:
        if code == clingo.MessageCode.RuntimeError:
            self.errors.append(message)
        else:
            self.notes.append((code, message))

    def warn_of_dropped_rules(self, lines: Sequence[str]) -> None:
        """Clingo drops a rule's instances that do arithmetic on a name. Say so once for each user's rule."""
        doubts: dict[int, str] = {}
        for code, note in self.notes:
            if code == clingo.MessageCode.OperationUndefined and (match := _MESSAGE.match(note)):
                doubts.setdefault(int(match[1]) - 1, located(note, "").cause)
        for index, cause in doubts.items():
            if index < len(lines) and isinstance(rule := lines[index], UsersRule):
                warn(f"part of this rule has no effect: {cause}", rule.file, rule.place)

    @contextmanager
    def blaming(self, file: str) -> Iterator[None]:
        """Turn clingo's failure into an input error about the file."""
        try:
            yield
        except InputError as error:
            # Clingo wraps what a callback raises in another error of the same class.
            raise error.cause if isinstance(error.cause, InputError) else error from None
        except RuntimeError as error:
            if "bad_alloc" in str(error):
                raise MemoryError from None
            if "overflow" in str(error).lower() and not self.errors:
                raise InputError("a sum in the ASP rules doesn't fit clingo's 32-bit integers", file=file) from None
            raise located(self.errors[0] if self.errors else str(error), file) from None


def located(message: str, file: str) -> InputError:
    match = _MESSAGE.match(message)
    cause = " ".join(_MESSAGE.sub("", message).split()).replace("[#inc_base];", "").replace(":-[#inc_base]", "")
    return InputError(cause[:400], file=file, place=f"{match[1]}:{match[2]}" if match else "")
