"""The best outcome of a CPR-net or an LP-tree: qpref beside the fastest of four CP-SAT set-ups."""

import itertools
import json
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import measuring

import qpref_asp

LIMIT = 30
SETUPS = ["steps, no presolve", "fixed search", "steps", "steps, 2 workers"]


def seeded(seed: int) -> Iterator[dict[str, Any]]:
    shapes = {
        "n30-tight": "--variables 30 --alpha 0.8 --r 2.78 --tightness 0.24 --forced",
        "n50-loose": "--variables 50 --alpha 0.8 --r 2.78 --tightness 0.12",
        "n25-infeasible": "--variables 25 --alpha 0.8 --r 2.78 --tightness 0.3",
        "n40-ternary": "--variables 40 --domain 6 --arity 3 --r 1 --tightness 0.25",
        "n500-sparse": "--variables 500 --domain 4 --r 0.3 --tightness 0.19",
    }
    for (name, shape), kind in itertools.product(shapes.items(), ["cpr-net", "lp-tree"]):
        # In another process, as a child's peak memory counts from its parent's.
        path = measuring.SCRATCH / f"{name}-{kind}.json"
        options = [*shape.split(), "--in-degree", 1, "--branching", 0.01, "--seed", seed, "-o", path]
        assert measuring.timed([*measuring.QPREF, "generate", kind, *options], 600).code == 0
        yield {"id": path.stem, "instance": str(path)}


def numbered(instance: qpref_asp.Instance, assumed: dict[str, str]) -> dict[str, Any]:
    """The problem with numbers for names and tables for formulas, so that the peer has next to nothing to parse."""
    domains = instance.domains
    index = {variable: place for place, variable in enumerate(domains)}
    code = {variable: {value: place for place, value in enumerate(values)} for variable, values in domains.items()}
    tables = [([index[x]], True, [[code[x][value]]]) for x, value in assumed.items()]
    for constraint in instance.constraints:
        if isinstance(constraint, qpref_asp.RulesConstraint):
            sys.exit("CP-SAT can't take ASP constraints")
        scope = constraint.scope or list(domains)[:1]
        if isinstance(constraint, qpref_asp.TableConstraint):
            allowed, rows = constraint.allowed, constraint.rows
        else:
            every = itertools.product(*(domains[x] for x in scope))
            allowed, rows = False, [row for row in every if not constraint.holds(dict(zip(scope, row, strict=True)))]
        coded = [[code[x][value] for x, value in zip(scope, row, strict=True)] for row in rows]
        tables.append(([index[x] for x in scope], allowed, coded))
    stages = []
    for stage in instance.stages:
        x = stage.table.variable
        cases = [
            (
                [(index[p], [code[p][v] for v in values]) for p, values in condition.items()],
                [code[x][v] for v in order.values],
            )
            for condition, order in stage.table.rows
        ]
        stages.append((index[x], cases, [stage.after(value) for value in domains[x]]))
    return {"sizes": list(map(len, domains.values())), "tables": tables, "stages": stages}


def race_peer(task: dict[str, Any], outcomes: list[dict[str, str]] | None) -> tuple[float, str]:
    instance = qpref_asp.load(task["instance"], task.get("constraints", []))
    (problem := measuring.SCRATCH / "problem.json").write_text(json.dumps(numbered(instance, task.get("assume", {}))))
    fastest, winner = float(LIMIT), "none in time"
    for setup in (each for each in SETUPS if each != "fixed search" or instance.kind == "cpr-net"):
        run = measuring.timed(
            [sys.executable, Path(__file__).resolve().with_name("cpsat_peer.py"), problem, setup], fastest
        )
        if run.code:
            sys.exit('CP-SAT failed; is the extra installed? pip install ".[bench]"')
        if run.code == 0:
            values = json.loads(run.output)
            theirs = (
                [{x: d[v] for (x, d), v in zip(instance.variables.items(), values, strict=False)}] if values else []
            )
            if outcomes is not None and theirs != outcomes:
                sys.exit(f"{task['id']}: the answers differ")
            fastest, winner = run.seconds, setup
    return fastest, winner


def main() -> None:
    arguments = measuring.parser(__doc__).parse_args()
    tasks = measuring.read_tasks(arguments.tasks, "solve") if arguments.tasks else list(seeded(arguments.seed))
    ours = [measuring.solve(task, 1, LIMIT) for task in tasks]  # first, while this process is still small
    ratios = []
    for task, (run, outcomes) in zip(tasks, ours, strict=True):
        if task.get("n", 1) == 1:
            seconds, setup = race_peer(task, outcomes)
            ratios.append(seconds / run.seconds)
            times = f"qpref {run.seconds:5.2f} s {run.megabytes:4.0f} MB  CP-SAT {seconds:5.2f} s"
            print(f"{task['id']:26} {times} {ratios[-1]:5.1f}x  ({setup})", flush=True)
    print(f"{statistics.geometric_mean(ratios):.1f}x CP-SAT (geometric mean), worst {min(ratios):.1f}x")


if __name__ == "__main__":
    main()
