"""Asks which of two variables matters more, hears the answers, and saves them however the dialogue ends."""

import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from qpref_asp.api import instances
from qpref_asp.cli.shared import terminal
from qpref_asp.errors import InputError, count, in_file, quote
from qpref_asp.formats import files
from qpref_asp.formats.output import check_writable
from qpref_asp.formats.table import output_format
from qpref_asp.model.instance import Instance

Question = tuple[str, str]


class Interview(Protocol):
    @property
    def answered(self) -> int: ...

    def answer(self, more_important: str) -> None: ...

    def undo(self) -> None: ...


def require_files(*paths: str) -> None:
    if "-" in paths:
        what = "instance" if paths[0] == "-" else "constraints"
        raise InputError(f"the answers come from standard input, so the {what} must be a file")


@contextmanager
def saving(interview: Interview, net: Callable[[], Instance], output: str | None) -> Iterator[None]:
    """Saves the net with the answers after the block, unless bad input ends it before there are any."""
    if output is None:
        yield
        return
    # Whatever would keep the answers from being saved must show before the first question.
    check_writable(output)
    with in_file(output):
        format = output_format(output)
        files.written(files.with_own_facts_kept(net(), format), format)
    refused = False
    try:
        yield
    except InputError:
        refused = not interview.answered
        raise
    finally:
        if not refused:
            with terminal.undisturbed():
                instances.save(files.with_own_facts_kept(net(), format), output)


def how_to_go_on(command: str, interview: Interview, output: str, constraints: Sequence[str] = ()) -> str:
    saved = count(interview.answered, "new answer")
    again = "".join(f" -c {path}" for path in constraints)
    return f"Saved {saved} to {output}. To go on: qpref {command} {output}{again} -o {output}"


def reporter(as_json: bool) -> Callable[..., None]:
    """Where words go: under --json, standard output has only JSON."""
    return terminal.tell if as_json else terminal.say


def labels(question: Question) -> list[str]:
    """The two variables as a prompt offers them."""
    return [f"({number}) {variable}" for number, variable in _numbered(question).items()] or list(question)


def ask(interview: Interview, question: Question, counter: str, as_json: bool) -> bool:
    """Put the question, and act on one line of input. False at the end of input."""
    if as_json:
        terminal.say_json({"ask": question})
    else:
        undo = ' ("undo" goes back)' if interview.answered else ""
        prompt = f"[{counter}] Which matters more, {' or '.join(labels(question))}?{undo}"
        terminal.say(prompt, end=" " if sys.stdin and sys.stdin.isatty() else "\n")
    if line := sys.stdin.readline() if sys.stdin else "":
        with terminal.undisturbed():
            _hear(interview, question, line)
    return bool(line)


def _numbered(question: Question) -> dict[str, str]:
    """No numbers where one could be mistaken for a variable of that name."""
    return {} if {"1", "2"} & set(question) else dict(zip("12", question, strict=True))


def _hear(interview: Interview, question: Question, line: str) -> None:
    typed = unicodedata.normalize("NFC", line.lstrip("\ufeff").rstrip("\r\n"))
    meanings = _numbered(question) | {variable: variable for variable in question}
    if winner := meanings.get(typed) or meanings.get(typed.strip()):
        interview.answer(winner)
    elif typed.strip().lower() in ("u", "undo"):
        if not interview.answered:
            terminal.tell("There is no new answer to undo.")
        interview.undo()
    else:
        terminal.tell(f'Please answer {quote(question[0])} or {quote(question[1])}, or "undo".')
