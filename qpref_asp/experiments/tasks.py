"""What a task is: one line of a file of tasks, and the keys that each question takes."""

from collections.abc import Mapping
from typing import Any, Literal

import msgspec

from qpref_asp.errors import InputError, quote
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.formats.json.syntax import Name

Question = Literal["solve", "dominates", "consistent", "subsumes", "options"]

ANSWER_KEYS = {
    "solve": "outcomes",
    "options": "options",
    "dominates": "dominates",
    "consistent": "consistent",
    "subsumes": "subsumes",
}
"""For each question, the key under which a result has the answer."""
_OWN_KEYS = {
    "solve": {"ranked", "complete", "where"},
    "options": {"where"},
    "dominates": {"query"},
    "consistent": {"query"},
    "subsumes": set(),
}
"""For each question, the optional keys that not all questions take."""
_SPECIAL_KEYS = {"query", "better", "worse", "other", "ranked", "complete", "where"}
_EXPECTED_TYPES = {"solve": list, "options": dict}
"""The type of `expect`, where it is no boolean."""


class Task(msgspec.Struct, forbid_unknown_fields=True):
    """A question on an instance. `task` says which question, and docs/experiments.md describes the other keys."""

    task: Question
    id: Name | None = None
    instance: str | dict[str, Any] | None = None
    other: str | dict[str, Any] | None = None
    query: str | None = None
    constraints: list[str] = []
    assume: dict[str, Name | list[Name]] = {}
    where: list[str] = []
    n: int = 1
    ranked: bool = False
    complete: bool = False
    better: Mapping[str, Name] | None = None
    worse: Mapping[str, Name] | None = None
    expect: bool | list[dict[str, Name]] | dict[str, list[Name]] | None = None


def checked_task(data: Any) -> Task:
    """Return parsed JSON as a task, if it has the keys that its question needs and no others.

    For a line that was no JSON, the data is the error, which is raised here.
    """
    if isinstance(data, InputError):
        raise data
    task = json_syntax.typed(data, Task)
    if (task.instance is None) == (task.query is None):
        raise InputError('a task has an "instance", or for dominance and consistency a "query"')

    needed = _needed_keys(task)
    misplaced = (data.keys() & _SPECIAL_KEYS) - needed - _OWN_KEYS[task.task]
    if misplaced:
        raise InputError(f'this task takes no "{min(misplaced)}"')
    if any(getattr(task, key) is None for key in needed):
        raise InputError(f"a {task.task} task needs {' and '.join(map(quote, sorted(needed)))}")

    expected_type = _EXPECTED_TYPES.get(task.task, bool)
    if task.expect is not None and not isinstance(task.expect, expected_type):
        raise InputError('"expect" is a list of outcomes for solve, an object of lists for options, and else a boolean')
    return task


def _needed_keys(task: Task) -> set[str]:
    """Return the keys that the task must have beside its instance."""
    if task.task == "dominates" and not task.query:
        return {"better", "worse"}
    if task.task == "subsumes":
        return {"other"}
    return set()
