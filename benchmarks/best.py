"""The best outcome of a CPR-net or an LP-tree: qpref beside the fastest of four CP-SAT set-ups.

Without arguments it races three families of seeded instances, and `--family threshold` races a fourth that takes as
long again. A given XCSP 2.1 file gets seeded preferences, and the files of one folder make a family. These are public:

- Renault's car catalogues, from the BR4CP project (IRIT, Toulouse): renault/*_domainsorted.xml in
  https://github.com/toulbar2/CFN-learn
- instances of the CSP solver competitions: benchmarks/ in https://github.com/eamsen/ace
"""

import itertools
import json
import random
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import measuring
import problems
from measuring import Heat, Outcome, Run, Task

import qpref_asp
from qpref_asp.experiments import ModelRB, generate

SETUPS = ["steps, no presolve", "fixed search", "steps, 2 workers", "steps"]
"""Those of cpsat_peer.py. Each is stopped once an earlier one has been faster, so the likely winners come first."""


def model_rb(kind: str, size: int, seed: int, constraints: ModelRB, domain: int | None = None) -> Task:
    """Return the task of solving a random net or tree under constraints of Model RB."""
    instance = generate(kind, size, seed, domain=domain, in_degree=1, branching=0.01, constraints=constraints)
    name = f"{kind}, {size:,} variables, tightness {constraints.tightness}"
    return {"id": name, "instance": measuring.saved(instance, name)}


def easy_rb(seed: int) -> Iterator[Task]:
    """Yield tasks that need little search: tight, loose, infeasible, ternary and sparse."""
    yield model_rb("cpr-net", 25, seed, ModelRB(alpha=0.8, r=2.78, tightness=0.22, forced=True))
    yield model_rb("lp-tree", 45, seed, ModelRB(alpha=0.8, r=2.78, tightness=0.12))
    yield model_rb("cpr-net", 25, seed, ModelRB(alpha=0.8, r=2.78, tightness=0.3))
    yield model_rb("lp-tree", 40, seed, ModelRB(arity=3, r=1, tightness=0.25), domain=6)
    yield model_rb("cpr-net", 1_000, seed, ModelRB(r=0.3, tightness=0.19), domain=4)


def threshold_rb(seed: int) -> Iterator[Task]:
    """Yield tasks that need seconds of search. The phase transition lies at a tightness of 1 - exp(-alpha / r) = 0.25.

    The larger ones stay just below it, as there they would take minutes.
    """
    for kind, size, tightness in [("cpr-net", 32, 0.25), ("lp-tree", 34, 0.235), ("cpr-net", 36, 0.225)]:
        yield model_rb(kind, size, seed, ModelRB(alpha=0.8, r=2.78, tightness=tightness, forced=True))


def catalogues(seed: int) -> Iterator[Task]:
    """Yield tasks on ranges of products. In the last, random gaps keep the rows of wide tables from being merged."""
    for options, versions, wide_tables, gaps in [(150, 20, 10, 0), (270, 300, 20, 0), (150, 20, 10, 0.3)]:
        problem = problems.catalogue(options, versions, wide_tables, random.Random(seed), gaps)
        tuples = sum(len(table.rows) for table in problem.tables)
        name = f"{options} options, {tuples:,} tuples"
        if gaps:
            name += " with random gaps"
        yield problems.with_preferences(problems.saved(problem, name), seed)


def binary_tables(seed: int) -> Iterator[Task]:
    """Yield tasks on puzzles whose tables have two columns and a regular structure."""
    puzzles = {
        "colouring, 300 vertices": problems.colouring(300, 1_200, 5, random.Random(seed)),
        "25 queens": problems.queens(25),
        "Latin square of order 9": problems.latin_square(9),
        "knight's tour of 9 squares": problems.knights(12, 9),
    }
    for name, problem in puzzles.items():
        yield problems.with_preferences(problems.saved(problem, name), seed)


FAMILIES: dict[str, tuple[str, Callable[[int], Iterable[Task]]]] = {
    "easy": ("Model RB, easy", easy_rb),
    "threshold": ("Model RB at its threshold", threshold_rb),
    "catalogues": ("catalogues", catalogues),
    "binary": ("structured binary tables", binary_tables),
}
DEFAULT_FAMILIES = ["easy", "catalogues", "binary"]


def seeded_tasks(keys: Iterable[str], seed: int) -> Iterator[tuple[str, Task]]:
    """Yield the tasks of some families, each after the title of its family."""
    for key in keys:
        title, make_tasks = FAMILIES[key]
        for task in make_tasks(seed):
            yield title, task


def given_tasks(paths: Iterable[Path], seed: int) -> Iterator[tuple[str, Task]]:
    """Yield the tasks for one best outcome in some files, each after the name of its folder."""
    for path in paths:
        folder = path.resolve().parent.name
        if path.suffix != ".jsonl":
            yield folder, problems.with_preferences(path, seed)
            continue
        for task in measuring.read_tasks([path], "solve"):
            if task.get("n", 1) == 1:
                yield folder, task


def as_table(constraint: Any, instance: qpref_asp.Instance) -> qpref_asp.TableConstraint:
    """Return a constraint as a table. That of a formula has the rows which it forbids."""
    if isinstance(constraint, qpref_asp.TableConstraint):
        return constraint
    if isinstance(constraint, qpref_asp.RulesConstraint):
        sys.exit("CP-SAT can't take ASP constraints")
    scope = constraint.scope or list(instance.domains)[:1]
    every_row = itertools.product(*(instance.domains[variable] for variable in scope))
    forbidden = [row for row in every_row if not constraint.holds(dict(zip(scope, row, strict=True)))]
    return qpref_asp.TableConstraint(scope, forbidden, allowed=False)


def numbered(instance: qpref_asp.Instance, assumed: Outcome) -> dict[str, Any]:
    """Return the problem with numbers for names and tables for formulas, so that the peer has little to parse."""
    domains = instance.domains
    index = {variable: place for place, variable in enumerate(domains)}
    code = {variable: {value: place for place, value in enumerate(values)} for variable, values in domains.items()}

    def coded(variable: str, values: Iterable[str]) -> list[int]:
        """Return the numbers of some values of a variable."""
        return [code[variable][value] for value in values]

    tables = [([index[variable]], True, [coded(variable, [value])]) for variable, value in assumed.items()]
    for constraint in instance.constraints:
        table = as_table(constraint, instance)
        codes = [code[variable] for variable in table.scope]
        rows = [list(map(dict.get, codes, row)) for row in table.rows]
        tables.append(([index[variable] for variable in table.scope], table.allowed, rows))
    stages = []
    for stage in instance.stages:
        variable = stage.table.variable
        cases = []
        for condition, order in stage.table.rows:
            tests = [(index[parent], coded(parent, values)) for parent, values in condition.items()]
            cases.append((tests, coded(variable, order.values)))
        following = [stage.after(value) for value in domains[variable]]
        stages.append((index[variable], cases, following))
    return {"sizes": [len(values) for values in domains.values()], "tables": tables, "stages": stages}


def peer_outcomes(run: Run, instance: qpref_asp.Instance) -> list[Outcome]:
    """Return the outcome that the peer printed, or none if it found the instance infeasible."""
    codes = json.loads(run.output)
    if codes is None:
        return []
    values = {variable: domain[code] for (variable, domain), code in zip(instance.domains.items(), codes, strict=True)}
    return [{variable: values[variable] for variable in instance.variables}]


def run_peer(task: Task, outcomes: list[Outcome] | None, limit: float) -> tuple[Run, str]:
    """Return CP-SAT's fastest run and its set-up. Stop if it finds other outcomes than qpref did."""
    instance = qpref_asp.load(task["instance"], task.get("constraints", []))
    problem = measuring.SCRATCH / "problem.json"
    problem.write_text(json.dumps(numbered(instance, task.get("assume", {}))))
    fastest = Run(seconds=limit, megabytes=0, output="", code=None)
    winner = "none in time"
    for setup in SETUPS:
        if setup == "fixed search" and instance.kind != "cpr-net":
            continue
        run = measuring.timed([*measuring.script("cpsat_peer.py"), problem, setup], fastest.seconds)
        measuring.stop_if_failed(run, "CP-SAT")
        if run.code is None:
            continue
        if outcomes is not None and peer_outcomes(run, instance) != outcomes:
            sys.exit(f"{task['id']}: the answers differ")
        fastest = run
        winner = setup
    return fastest, winner


def main() -> None:
    """Race each task, and then sum up each family."""
    parser = measuring.parser(__doc__, "XCSP files, or files of tasks (.jsonl)")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="race this seeded family; repeatable")
    parser.add_argument("--limit", type=float, default=15, help="seconds for each run")
    arguments = parser.parse_args()
    if arguments.tasks:
        tasks = given_tasks(arguments.tasks, arguments.seed)
    else:
        tasks = seeded_tasks(arguments.family or DEFAULT_FAMILIES, arguments.seed)

    families: dict[str, list[Heat]] = defaultdict(list)
    table = measuring.Table("Family", "Task", "qpref", "CP-SAT", "Its fastest set-up", "Times as fast")
    for family, task in tasks:
        ours, outcomes = measuring.solve(task, 1, arguments.limit)
        peer, setup = run_peer(task, outcomes, arguments.limit)
        heat = Heat(ours, peer)
        families[family].append(heat)
        name = f"{task['id']} (infeasible)" if outcomes == [] else task["id"]
        table.row(family, name, ours.cost, peer.time, setup, measuring.rounded(heat.ratio))
    measuring.print_summary(families, "CP-SAT")


if __name__ == "__main__":
    main()
