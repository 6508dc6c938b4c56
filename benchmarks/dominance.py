"""Dominance in CP-nets: qpref beside the planner Fast Downward, what each pruning rule buys, and how far it scales."""

import functools
import importlib.util
import itertools
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import measuring

import qpref_asp
from qpref_asp.experiments import generate, generate_tasks

LIMIT = 5
RULES = ["ordering", "prefix", "suffix", "forward", "late"]
SHAPES = [(10, 3, 2), (10, 3, 3), (10, 2, 5), (15, 4, 2), (15, 3, 3), (20, 4, 2), (20, 2, 3), (30, 3, 2), (50, 3, 2)]
LARGER = [(n, 3, 2) for n in (50, 100, 200, 400, 800)] + [(n, 3, 3) for n in (20, 30, 50, 100)]
Task = dict[str, Any]


def seeded(shapes: Iterable[tuple[int, int, int]], seed: int) -> Iterator[Task]:
    """Five queries that pass the ordering test, on each of four nets of each (variables, in-degree, domain)."""
    for (size, in_degree, domain), number in itertools.product(shapes, range(seed, seed + 4)):
        net = generate("cp-net", size, number, domain=domain, in_degree=in_degree)
        path = measuring.saved(net, name := f"n{size}c{in_degree}d{domain}-{number}")
        for task in list(generate_tasks(net, 5, number))[1:]:
            yield task | {"id": f"{name}-{task['id']}", "instance": path}


def run_batch(label: str, tasks: Sequence[Task], *options: str) -> tuple[float, list[bool | None]]:
    (file := measuring.SCRATCH / "tasks.jsonl").write_text("".join(json.dumps(task) + "\n" for task in tasks))
    command = [*measuring.QPREF, "batch", file, "--json", "--time-limit", LIMIT, *options]
    run = measuring.timed(command, 2 * LIMIT * len(tasks))
    results = list(map(json.loads, run.output.splitlines()))
    if run.code not in (0, 3):
        sys.exit(f"{label}: an answer is wrong or a task failed")
    answers, slowest = [result["dominates"] for result in results], max(result["seconds"] for result in results)
    counts = f"{answers.count(True)} yes, {answers.count(False)} no, {answers.count(None)} unanswered"
    print(f"{label:34} {run.seconds:6.1f} s {run.megabytes:4.0f} MB  slowest {slowest:.2f} s  {counts}", flush=True)
    return run.seconds, answers


@functools.lru_cache(1)
def planning_domain(path: str) -> tuple[dict[str, Sequence[str]], list[str]]:
    """In Fast Downward's own format: an operator for each smallest improving flip in each case of the parents."""
    net = qpref_asp.load(path)
    assert isinstance(net, qpref_asp.CPNet)
    domains, operators = dict(net.variables), []
    number = {variable: place for place, variable in enumerate(domains)}
    for x, table in net.tables.items():
        for condition, order in table.rows:
            for case, (high, low) in itertools.product(itertools.product(*condition.values()), order.steps):
                needs = "".join(f"{number[p]} {domains[p].index(v)}\n" for p, v in zip(condition, case, strict=True))
                effect = f"0 {number[x]} {domains[x].index(low)} {domains[x].index(high)}"
                operators.append(
                    f"begin_operator\nflip{len(operators)}\n{len(case)}\n{needs}1\n{effect}\n1\nend_operator\n"
                )
    return domains, operators


def plan(task: Task) -> measuring.Run:
    domains, operators = planning_domain(task["instance"])
    text = f"begin_version\n3\nend_version\nbegin_metric\n0\nend_metric\n{len(domains)}\n"
    for place, values in enumerate(domains.values()):
        atoms = "".join(f"Atom v{place}({index})\n" for index in range(len(values)))
        text += f"begin_variable\nv{place}\n-1\n{len(values)}\n{atoms}end_variable\n"
    start = "".join(f"{values.index(task['worse'][x])}\n" for x, values in domains.items())
    goal = "".join(f"{place} {values.index(task['better'][x])}\n" for place, (x, values) in enumerate(domains.items()))
    text += f"0\nbegin_state\n{start}end_state\nbegin_goal\n{len(domains)}\n{goal}end_goal\n"
    text += f"{len(operators)}\n{''.join(operators)}0\n"
    if (package := importlib.util.find_spec("up_fast_downward")) is None:
        sys.exit('Fast Downward is missing: pip install ".[bench]"')
    program = next(Path(str(package.origin)).parent.glob("downward/builds/release/bin/downward*"))
    return measuring.timed([program, "--search", "let(h,ff(),lazy_greedy([h],preferred=[h]))"], LIMIT, text)


def race(tasks: Sequence[Task]) -> None:
    ours, answers = run_batch("qpref", tasks)
    runs = list(map(plan, tasks))
    for task, answer, run in zip(tasks, answers, runs, strict=True):
        # The planner's exit code is 0 for a plan, and 11 or 12 when it has searched everything.
        theirs = None if run.code not in (0, 11, 12) else run.code == 0 and task["better"] != task["worse"]
        if None not in (answer, theirs) and answer != theirs:
            sys.exit(f"{task['id']}: the answers differ")
    peer = sum(run.seconds for run in runs)
    print(f"{'Fast Downward':34} {peer:6.1f} s, {sum(run.code is None for run in runs)} unanswered")
    print(f"{peer / ours:.0f}x Fast Downward")


def main() -> None:
    parser = measuring.parser(__doc__)
    parser.add_argument("--pruning", action="store_true", help="turn off each rule in turn")
    parser.add_argument("--sizes", action="store_true", help="try ever larger nets")
    arguments = parser.parse_args()
    if arguments.sizes:
        for shape in LARGER:
            run_batch("{} variables, {} parents, {} values".format(*shape), list(seeded([shape], arguments.seed)))
        return
    tasks = (
        measuring.read_tasks(arguments.tasks, "dominates") if arguments.tasks else list(seeded(SHAPES, arguments.seed))
    )
    if not arguments.pruning:
        race(tasks)
        return
    for label, options in [("shortcuts", []), ("encodings alone", ["--no-shortcuts"])]:
        run_batch(f"{label}, every rule", tasks, *options)
        for rule in RULES:
            run_batch(f"{label}, without {rule}", tasks, *options, f"--no-pruning={rule}")


if __name__ == "__main__":
    main()
