"""A configurator's three questions after each of 20 choices on one Reasoner, and its memory over many questions.

Without arguments it runs on a generated catalogue of 270 options. One given XCSP file gets seeded preferences;
best.py says where Renault's are.
"""

import itertools
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import measuring
import problems
import psutil
from measuring import duration

import qpref_asp

CHOICES = 20


def visit(reasoner: qpref_asp.Reasoner, rng: random.Random) -> Iterator[tuple[str, float]]:
    """Yield the questions of a user who makes random choices, each with the seconds that it took."""
    domains = reasoner.instance.domains
    chosen: dict[str, str] = {}
    for _ in range(min(CHOICES, len(domains))):
        started = time.perf_counter()
        possible = reasoner.options(chosen)
        yield "what is still possible", time.perf_counter() - started

        started = time.perf_counter()
        next(reasoner.solve(1, assume=chosen))
        yield "the best completion", time.perf_counter() - started

        free = [variable for variable in domains if variable not in chosen]
        impossible = []
        for variable in free:
            impossible += [{variable: value} for value in domains[variable] if value not in possible[variable]]
        if impossible:
            refused = chosen | rng.choice(impossible)
            started = time.perf_counter()
            reasoner.explain(refused)
            yield "why not, and what to undo", time.perf_counter() - started

        undecided = [variable for variable in free if len(possible[variable]) > 1]
        variable = rng.choice(undecided or free)
        chosen[variable] = rng.choice(possible[variable])


def load(files: Sequence[Path], seed: int) -> qpref_asp.Instance:
    """Return the instance in the files, or else a generated catalogue. One without preferences gets seeded ones."""
    if not files:
        files = [problems.saved(problems.catalogue(270, 300, 20, random.Random(seed)), "catalogue")]
    instance = qpref_asp.load(files[0], files[1:])
    if instance.preferences or instance.nodes:
        return instance
    task = problems.with_preferences(files[0], seed)
    return qpref_asp.load(task["instance"], files)


def print_times(reasoner: qpref_asp.Reasoner, rng: random.Random) -> None:
    """Print the times of the first visit."""
    times = defaultdict(list)
    for question, seconds in visit(reasoner, rng):
        times[question].append(seconds)
    table = measuring.Table("Question", "First, with grounding", "Median of the rest", "Slowest of the rest")
    for question, (first, *rest) in times.items():
        table.row(question, duration(first), duration(statistics.median(rest)), duration(max(rest)))


def print_memory(reasoner: qpref_asp.Reasoner, rng: random.Random, questions: int) -> None:
    """Print the memory of this process at five points in a long run of visits."""
    visits = itertools.chain.from_iterable(visit(reasoner, rng) for _ in itertools.count())
    interval = max(1, questions // 5)
    table = measuring.Table("Questions", "Memory")
    for asked, _ in enumerate(itertools.islice(visits, questions), 1):
        if asked % interval == 0:
            table.row(f"{asked:,}", f"{psutil.Process().memory_info().rss / 2**20:.0f} MB")


def main() -> None:
    """Time one visit, and then watch the memory."""
    parser = measuring.parser(__doc__, "an instance and its constraint files, or one XCSP file")
    parser.add_argument("--questions", type=int, default=3_000, help="how many to ask while watching memory")
    arguments = parser.parse_args()
    instance = load(arguments.tasks, arguments.seed)
    tables = [table for table in instance.constraints if isinstance(table, qpref_asp.TableConstraint)]
    print(f"{len(instance.domains):,} variables, {sum(len(table.rows) for table in tables):,} tuples")
    reasoner = qpref_asp.Reasoner(instance)
    rng = random.Random(arguments.seed)
    print_times(reasoner, rng)
    print_memory(reasoner, rng, arguments.questions)


if __name__ == "__main__":
    main()
