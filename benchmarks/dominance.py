"""Dominance in CP-nets: qpref beside the planner Fast Downward, what each pruning rule buys, and how far it scales.

A given file of tasks may have theories too, and may name queries that GenCPnet wrote.
"""

import itertools
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import downward_peer
import measuring
from measuring import Task, duration, rounded

import qpref_asp
from qpref_asp.experiments import generate, generate_tasks

RULES = ["ordering", "prefix", "suffix", "forward", "late"]
QUERIES = 5
SHAPES = [(10, 3, 2), (10, 3, 3), (10, 2, 5), (15, 4, 2), (15, 3, 3), (20, 4, 2), (20, 2, 3), (30, 3, 2), (50, 3, 2)]
LARGER = [(size, 3, 2) for size in (50, 100, 200, 400, 800)] + [(size, 3, 3) for size in (20, 30, 50, 100)]


def queries(instance: qpref_asp.Instance, name: str, count: int, seed: int) -> Iterator[Task]:
    """Yield random queries on a net or a theory. All pass the ordering test, so none is trivial."""
    path = measuring.saved(instance, name)
    for task in generate_tasks(instance, count, seed):
        if task["task"] == "dominates":
            yield task | {"id": f"{name}-{task['id']}", "instance": path}


def seeded(shapes: Iterable[tuple[int, int, int]], seeds: range) -> list[Task]:
    """Return queries on a net for each seed and each shape: so many variables, parents and values."""
    tasks: list[Task] = []
    for (size, parents, values), seed in itertools.product(shapes, seeds):
        net = generate("cp-net", size, seed, domain=values, in_degree=parents)
        tasks += queries(net, f"n{size}c{parents}d{values}-{seed}", QUERIES, seed)
    return tasks


def answers_in(results: Iterable[dict[str, Any]]) -> list[bool | None]:
    """Return the answers of a batch. None stands for a query that reached the time limit."""
    return [result["dominates"] for result in results]


def tally(answers: Sequence[bool | None]) -> tuple[int, int, int]:
    """Return how many answers are "yes", "no", and missing."""
    return answers.count(True), answers.count(False), answers.count(None)


def stop_if_different(tasks: Sequence[Task], ours: Sequence[bool | None], theirs: Sequence[bool | None]) -> None:
    """End the benchmark if some query has two answers that differ."""
    for task, one, other in zip(tasks, ours, theirs, strict=True):
        if None not in (one, other) and one != other:
            sys.exit(f"{task['id']}: the answers differ")


def race(tasks: Sequence[Task], limit: float) -> None:
    """Print how one `qpref batch` compares with a run of the planner for each query."""
    batch, results = measuring.batch(tasks, limit)
    our_answers = answers_in(results)
    our_seconds = [result["seconds"] for result in results]
    runs, peer_answers = zip(*(downward_peer.dominates(task, limit) for task in tasks), strict=True)
    peer_seconds = [run.seconds for run in runs]
    stop_if_different(tasks, our_answers, peer_answers)

    table = measuring.Table(f"{len(tasks)} queries", "In all", "Slowest", "Yes", "No", f"Unanswered in {limit:g} s")
    table.row("qpref", batch.time, duration(max(our_seconds)), *tally(our_answers))
    table.row("Fast Downward", duration(sum(peer_seconds)), duration(max(peer_seconds)), *tally(peer_answers))
    print(f"\nqpref is {rounded(sum(peer_seconds) / batch.seconds)} times as fast in all.")
    losses = sum(theirs < ours for ours, theirs in zip(our_seconds, peer_seconds, strict=True))
    print(f"The planner is faster on {losses} of the {len(tasks)} queries, without qpref's start-up.")
    answered = [answer is not None for answer in peer_answers]
    ours_there = duration(sum(itertools.compress(our_seconds, answered)))
    theirs_there = duration(sum(itertools.compress(peer_seconds, answered)))
    print(f"The {sum(answered)} that it answers take it {theirs_there}, and qpref {ours_there}.")


def pruning(tasks: Sequence[Task], limit: float) -> None:
    """Print the time of one batch without each rule in turn, with shortcuts and with the encodings alone."""
    left_out = {"none": [], **{f"`{rule}`": [rule] for rule in RULES}, "all five": RULES}
    table = measuring.Table("Rule left out", "With shortcuts", "`--no-shortcuts`")
    expected = None
    for label, rules in left_out.items():
        options = [f"--no-pruning={rule}" for rule in rules]
        cells = []
        for mode in ([], ["--no-shortcuts"]):
            run, results = measuring.batch(tasks, limit, options + mode)
            answers = answers_in(results)
            expected = expected or answers
            stop_if_different(tasks, answers, expected)
            unanswered = answers.count(None)
            cells.append(f"{run.time}, {unanswered} unanswered" if unanswered else run.time)
        table.row(label, *cells)
    yes, no, _ = tally(expected or [])
    print(f'\nOf the {len(tasks)} queries, {yes} are a "yes" and {no} a "no". Each gets {limit:g} s.')


def sizes(seeds: range, limit: float) -> None:
    """Print the time of one batch on each of ever larger nets."""
    table = measuring.Table("Variables", "Parents", "Values", "In all", "Slowest", "Yes", "No", "Unanswered")
    for shape in LARGER:
        run, results = measuring.batch(seeded([shape], seeds), limit)
        slowest = max(result["seconds"] for result in results)
        table.row(*shape, run.cost, duration(slowest), *tally(answers_in(results)))


def main() -> None:
    """Run the race, or what the options ask for."""
    parser = measuring.parser(__doc__)
    parser.add_argument("--pruning", action="store_true", help="turn off each rule in turn")
    parser.add_argument("--sizes", action="store_true", help="try ever larger nets")
    parser.add_argument("--nets", type=int, help="how many of each shape; 2, or 1 with --pruning")
    parser.add_argument("--limit", type=float, help="seconds for each query; 5, or 1 with --pruning")
    arguments = parser.parse_args()
    nets = arguments.nets or (1 if arguments.pruning else 2)
    limit = arguments.limit or (1 if arguments.pruning else 5)
    seeds = range(arguments.seed, arguments.seed + nets)
    if arguments.sizes:
        sizes(seeds, limit)
        return
    tasks = measuring.read_tasks(arguments.tasks, "dominates") if arguments.tasks else seeded(SHAPES, seeds)
    if arguments.pruning:
        pruning(tasks, limit)
    else:
        race(tasks, limit)


if __name__ == "__main__":
    main()
