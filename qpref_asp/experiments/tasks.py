"""Runs one task of a batch, and judges its answer."""

import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import msgspec

from qpref_asp import source
from qpref_asp.display.dominance import dominance_lines
from qpref_asp.display.layout import Block, lines
from qpref_asp.display.theories import consistency_lines, counterexample_lines
from qpref_asp.errors import InputError, InputWarning, QprefError, TimeLimitError, inside, quote
from qpref_asp.experiments import mismatches
from qpref_asp.formats import files
from qpref_asp.formats.catalogues import Opened
from qpref_asp.formats.json import reader as json_format
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.formats.json.syntax import Name
from qpref_asp.model.answers.base import Json, unknown
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.model.options import Options
from qpref_asp.model.provenance import Reference
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.watch import Clock

if TYPE_CHECKING:
    from qpref_asp.formats.crisner.queries import Query

_KEPT = 4
_OPTIONAL_KEYS = {
    "solve": {"ranked", "complete", "where"},
    "options": {"where"},
    "dominates": {"query"},
    "consistent": {"query"},
}


class Task(msgspec.Struct, forbid_unknown_fields=True):
    task: Literal["solve", "dominates", "consistent", "subsumes", "options"]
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


class Job(NamedTuple):
    """A task with all that another process needs to run it. `shipped` replaces the disk on a cluster.

    It holds no `Path`, as one system can't unpickle another's.
    """

    data: Any
    id: Name
    place: str
    folder: str
    options: Options
    time_limit: float | None
    shipped: Mapping[str, bytes | InputError] | None = None

    def read(self, path: str) -> source.Source:
        """A file by its path from the tasks' folder."""
        file = Path(self.folder, path)
        return source.read(file) if self.shipped is None else self._unpack(str(file))

    def _unpack(self, path: str) -> source.Source:
        if isinstance(content := (self.shipped or {})[portable(path)], InputError):
            raise content
        return source.Source(path, content, self._unpack)

    def failed(self, cause: object) -> Json:
        return {"id": self.id, "error": f"{self.place}: {cause}"}


def portable(path: str) -> str:
    """The same on the machine that sends a task and on the one that runs it, whatever their systems."""
    return PureWindowsPath(path).as_posix()


def read_query(job: Job, path: str) -> "Query":
    """The query, with its net's path from the tasks' folder."""
    from qpref_asp.formats.crisner import queries

    query = queries.read_query(job.read(path))
    return query._replace(net=str(Path(path).parent / Path(query.net).name))


class _Result(dict[str, Any]):
    """A task's result while it is worked out. `partial` gives what a time limit would leave of its answer."""

    partial: Callable[[], Json] = dict

    def so_far(self) -> "_Result":
        """Return a copy with all that is proved, as abandoned work may still write to the original."""
        return _Result(self | self.partial())


class Runner:
    """Keeps the last few instances ready, so that many tasks on one read and prepare it once."""

    def __init__(self) -> None:
        self._recent: list[tuple[object, Reasoner]] = []

    def run(self, job: Job) -> Json:
        result = _Result(id=job.id)
        started = time.perf_counter()
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", InputWarning)
            try:
                task = _checked(job.data)
                result |= unknown(task.task)
                result |= {} if task.expect is None else {"match": None}
                Clock(job.time_limit).run(lambda: self._answer(job, task, result))
            except TimeLimitError:
                result = result.so_far()
            except QprefError as error:
                return job.failed(error)
            except MemoryError:
                self._recent.clear()
                return job.failed("out of memory")
        notes = [str(doubt.message) for doubt in doubts if doubt.category is InputWarning]
        return result | {"seconds": round(time.perf_counter() - started, 4)} | ({"warnings": notes} if notes else {})

    def _answer(self, job: Job, task: Task, result: _Result) -> None:
        if query := None if task.query is None else read_query(job, task.query):
            task.instance = query.net
        reasoner = self._reasoner(job, task.instance, task.constraints, "instance").within(task.where)
        with inside("assume"):
            assumed = reasoner.instance.checked_assumptions(json_format.names(task.assume))
        if task.task == "solve":
            _solve(reasoner, task, assumed, result)
            return
        if task.task == "options":
            _options(reasoner, task, assumed, result)
            return
        evidence: Iterable[Block]
        if task.task == "dominates":
            pair = (
                query.outcomes(reasoner.instance)
                if query
                else (_outcome(reasoner, getattr(task, key), key) for key in ("better", "worse"))
            )
            better, worse = pair
            answer = reasoner.dominates(better, worse)
            result |= answer.to_dict()
            evidence = dominance_lines(reasoner.instance, answer, better, worse)
        elif task.task == "consistent":
            cycle = reasoner.cycle()
            result |= {"consistent": False, "cycle": cycle.to_dict()} if cycle else {"consistent": True}
            evidence = consistency_lines(reasoner.instance, cycle)
        else:
            other = self._reasoner(job, task.other, [], "other").instance
            found = reasoner.subsumes(other)
            result |= found.to_dict()
            evidence = counterexample_lines(found)
        if task.expect is not None:
            result["match"] = result[task.task] == task.expect
            result |= {} if result["match"] else {"evidence": list(lines(evidence))}

    def _reasoner(self, job: Job, given: Any, constraints: list[str], field: str) -> Reasoner:
        # Python holds True and 1 to be equal, but as names they differ.
        key = (repr(given), constraints, job.folder, job.options, job.shipped)
        for known, reasoner in self._recent:
            if known == key:
                return reasoner
        catalogues = (Opened(Reference(path), job.read(path)) for path in constraints)
        with nullcontext() if isinstance(given, str) else inside(field):
            instance = files.read_instance(
                job.read(given) if isinstance(given, str) else given, job.options.constants(), catalogues
            )
        self._recent = [(key, Reasoner(instance, job.options)), *self._recent[: _KEPT - 1]]
        return self._recent[0][1]


def _solve(reasoner: Reasoner, task: Task, assumed: Condition, result: _Result) -> None:
    expected = [_outcome(reasoner, each, "expect") for each in task.expect] if isinstance(task.expect, list) else None
    outcomes = reasoner.solve(task.n, assume=assumed, ranked=task.ranked)
    members: list[Member] = []
    result.partial = lambda: outcomes.solution(members, stopped=True, complete=task.complete).to_dict()
    for member in outcomes.members(complete=task.complete):
        members.append(member)  # one by one, so that a time limit keeps them
    found, verdict = [member.outcome for member in members], Json()
    if expected is not None and task.ranked and reasoner.instance.by_flips:
        faults = list(mismatches.of_ranking(reasoner, assumed, len(found), expected[: task.n or None]))
        verdict = {"match": not faults} | ({"evidence": faults} if faults else {})
    elif expected is not None:
        verdict = {"match": mismatches.match(reasoner, assumed, found, expected, task.n)}
        verdict |= (
            {} if verdict["match"] else {"evidence": list(mismatches.evidence(reasoner, assumed, found, expected))}
        )
    result |= outcomes.solution(members, stopped=False, complete=task.complete).to_dict() | verdict


def _options(reasoner: Reasoner, task: Task, assumed: Condition, result: Json) -> None:
    """Only the variables that `expect` names are compared."""
    with inside("expect"):
        expected = reasoner.instance.checked_choices(json_format.names(task.expect or {}))
    found = reasoner.options(assumed)
    result |= found.to_dict()
    if task.expect is not None:
        evidence = list(mismatches.of_options(reasoner, assumed, found, expected))
        result |= {"match": not evidence} | ({"evidence": evidence} if evidence else {})


def _outcome(reasoner: Reasoner, raw: object, key: str) -> Outcome:
    with inside(key):
        return reasoner.instance.checked_outcome(json_format.names(raw))


def _checked(data: Any) -> Task:
    if isinstance(data, InputError):
        raise data
    task = json_syntax.typed(data, Task)
    if (task.instance is None) == (task.query is None):
        raise InputError('a task has an "instance", or for dominance and consistency a "query"')
    needed = {"dominates": set() if task.query else {"better", "worse"}, "subsumes": {"other"}}.get(task.task, set())
    optional = _OPTIONAL_KEYS.get(task.task, set())
    for key in sorted(
        data.keys() & {"query", "better", "worse", "other", "ranked", "complete", "where"} - needed - optional
    ):
        raise InputError(f'this task takes no "{key}"')
    if any(getattr(task, key) is None for key in needed):
        raise InputError(f"a {task.task} task needs {' and '.join(map(quote, sorted(needed)))}")
    if task.expect is not None and not isinstance(task.expect, {"solve": list, "options": dict}.get(task.task, bool)):
        raise InputError('"expect" is a list of outcomes for solve, an object of lists for options, and else a boolean')
    return task
