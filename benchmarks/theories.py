"""Where cyclic theories and wide acyclic nets begin to time out: dominance, optimal outcomes and consistency.

With --race: dominance in theories and cyclic nets, beside the planner Fast Downward.
"""

import argparse
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import dominance
import measuring
from measuring import Task

from qpref_asp import Instance
from qpref_asp.experiments import ModelRB, generate

CYCLIC = 0.3
QUERIES = 3
RACED_KINDS = {"tcp": ("cp-theory", 0), "theory": ("cp-theory", CYCLIC), "cyclic": ("cp-net", CYCLIC)}
"""Each with the chance that a variable has a later parent."""
RACED_SHAPES = [(20, 2), (50, 2), (100, 2), (15, 3), (40, 3)]
"""Variables and values."""


def theory(size: int, seed: int, constraints: ModelRB | None = None) -> Instance:
    """Return a random binary theory that may have cycles."""
    return generate("cp-theory", size, seed, cyclic=CYCLIC, constraints=constraints)


def theory_queries(size: int, seed: int) -> Iterable[Task]:
    """Return dominance queries on a theory."""
    return dominance.queries(theory(size, seed), f"theory-{seed}", QUERIES, seed)


def net_queries(size: int, seed: int) -> Iterable[Task]:
    """Return dominance queries on an acyclic net."""
    return dominance.queries(generate("cp-net", size, seed, in_degree=3), f"net-{seed}", QUERIES, seed)


def consistency(size: int, seed: int) -> Iterable[Task]:
    """Return the task of telling whether a theory is consistent."""
    return [{"task": "consistent", "instance": measuring.saved(theory(size, seed), f"consistency-{seed}")}]


def optimal(size: int, seed: int) -> Iterable[Task]:
    """Return the task of finding all optimal outcomes of a constrained theory."""
    constrained = theory(size, seed, ModelRB(r=0.4, forced=True))
    return [{"task": "solve", "instance": measuring.saved(constrained, f"optimal-{seed}"), "n": 0}]


class Series(NamedTuple):
    """A question, what makes its tasks from a number of variables and a seed, and the numbers to try."""

    question: str
    make_tasks: Callable[[int, int], Iterable[Task]]
    sizes: Sequence[int]


SERIES = {
    "dominance": Series("dominance in a theory", theory_queries, (10, 25, 50, 100, 200, 400, 800)),
    "wide": Series("dominance in an acyclic net", net_queries, (100, 200, 400, 800, 1600)),
    "consistency": Series("consistency of a theory", consistency, (10, 50, 200, 800, 3200)),
    "optimal": Series("all optimal outcomes of a constrained theory", optimal, (8, 12, 16, 20, 25, 30, 40, 60)),
}


def answer_in(task: Task, result: dict[str, Any]) -> str | None:
    """Return a task's answer in a word or two, or None if it reached the time limit."""
    if task["task"] == "solve":
        return None if result["status"] == "timeout" else f"{len(result['outcomes'])} optimal"
    return {True: "yes", False: "no", None: None}[result[task["task"]]]


def run_series(series: Series, seeds: range, arguments: argparse.Namespace) -> list[str]:
    """Print a line for each size, up to the first with a task unanswered. Return the series' row of the summary."""
    options = ["--no-shortcuts"] if arguments.no_shortcuts else []
    all_answered = ["", ""]
    some_unanswered = ""
    for size in arguments.sizes or series.sizes:
        tasks = [task for seed in seeds for task in series.make_tasks(size, seed)]
        run, results = measuring.batch(tasks, arguments.limit, options)
        answers = list(map(answer_in, tasks, results))
        slowest = measuring.duration(max(result["seconds"] for result in results))
        words = ", ".join(answer or "unanswered" for answer in answers)
        print(f"{series.question}, {size:,} variables: {run.cost}, slowest {slowest}; {words}", flush=True)
        if None not in answers:
            all_answered = [f"{size:,}", slowest]
            continue
        some_unanswered = some_unanswered or f"{size:,}: {answers.count(None)} of {len(tasks)}"
        if not arguments.sizes:
            break
    return [series.question, *all_answered, some_unanswered]


def raced_queries(seeds: range) -> list[Task]:
    """Return queries on TCP-nets, on theories with cycles, and on nets with cycles."""
    tasks: list[Task] = []
    for (name, (kind, cyclic)), (size, values), seed in itertools.product(RACED_KINDS.items(), RACED_SHAPES, seeds):
        instance = generate(kind, size, seed, domain=values, cyclic=cyclic)
        tasks += dominance.queries(instance, f"{name}-n{size}d{values}-{seed}", QUERIES, seed)
    return tasks


def main() -> None:
    """Run each series and sum them up, or run the race."""
    parser = measuring.parser(__doc__, files=None)
    parser.add_argument("--race", action="store_true", help="race Fast Downward instead")
    parser.add_argument("--only", action="append", choices=SERIES, help="run just this series; repeatable")
    parser.add_argument("--sizes", type=int, nargs="+", help="numbers of variables; all are run, even past a time-out")
    parser.add_argument("--instances", type=int, default=2, help="for each size")
    parser.add_argument("--limit", type=float, default=2, help="seconds for each task")
    parser.add_argument("--no-shortcuts", action="store_true", help="run the series on the encodings alone")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.instances)
    if arguments.race:
        dominance.race(raced_queries(seeds), arguments.limit)
        return
    rows = [run_series(SERIES[key], seeds, arguments) for key in arguments.only or SERIES]
    table = measuring.Table("Question", "Variables with all answered", "Slowest", "Variables with some unanswered")
    for row in rows:
        table.row(*row)


if __name__ == "__main__":
    main()
