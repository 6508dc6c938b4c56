"""The Pareto set of a constrained CP-net: qpref beside asprin, which gets only the small binary nets."""

import itertools
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import measuring

import qpref_asp
from qpref_asp.experiments import ModelRB, generate

LIMIT = 30
ASPRIN_VARIABLES = 6


def seeded(seed: int) -> Iterator[dict[str, Any]]:
    shapes = [(5, 2, 0.6), (6, 2, 0.55), (26, 2, 0.3), (50, 2, 0.25), (25, 3, 0.6), (15, 5, 0.75)]
    for (size, domain, r), number in itertools.product(shapes, range(seed, seed + 3)):
        net = generate("cp-net", size, number, domain=domain, constraints=ModelRB(r=r, tightness=0.25, forced=True))
        yield {"id": (name := f"n{size}d{domain}-{number}"), "instance": measuring.saved(net, name)}


def asprin_program(net: qpref_asp.Instance) -> str | None:
    """A variable is an atom that is true for its first value. None for a net that asprin's `cp` type can't take."""
    domains = net.domains
    if not isinstance(net, qpref_asp.CPNet) or len(domains) > ASPRIN_VARIABLES or net.auxiliary:
        return None
    if any(len(values) != 2 for values in domains.values()):
        return None
    says = {
        (x, v): "not " * i + f"on({n})" for n, (x, values) in enumerate(domains.items()) for i, v in enumerate(values)
    }
    rules = [f"{{ on(0..{len(domains) - 1}) }}.", "#show on/1."]
    for constraint in net.constraints:
        if isinstance(constraint, qpref_asp.RulesConstraint):
            return None
        for case in itertools.product(*([(x, value) for value in domains[x]] for x in constraint.scope)):
            rules += [f":- {', '.join(says[pair] for pair in case)}."] * (not constraint.holds(dict(case)))
    elements = []
    for statement in net.preferences:
        order = " >> ".join(says[statement.variable, value] for value in statement.order)
        for case in itertools.product(*([(p, value) for value in values] for p, values in statement.condition.items())):
            elements.append(f"{order} || {{ {'; '.join(says[pair] for pair in case)} }}" if case else order)
    return "\n".join([*rules, f"#preference(net,cp) {{ {'; '.join(elements)} }}.", "#optimize(net)."])


def run_asprin(program: str, members: int) -> float:
    if (asprin := shutil.which("asprin", path=Path(sys.executable).parent) or shutil.which("asprin")) is None:
        sys.exit('asprin is missing: pip install ".[bench]"')
    (file := measuring.SCRATCH / "asprin.lp").write_text(program)
    run = measuring.timed([asprin, file, 0, "--approximation=heuristic", "--meta=combine"], LIMIT)
    if run.code is not None and run.output.count("OPTIMUM FOUND") != members:
        sys.exit(f"asprin's Pareto set has another size:\n{run.output}")
    return run.seconds


def main() -> None:
    arguments = measuring.parser(__doc__).parse_args()
    ours = peer = 0.0
    for task in measuring.read_tasks(arguments.tasks, "solve") if arguments.tasks else seeded(arguments.seed):
        run, members = measuring.solve(task, 0, LIMIT)
        size = "unfinished" if members is None else f"{len(members):4} members"
        line = f"{task['id']:22} {size}  qpref {run.seconds:5.2f} s {run.megabytes:4.0f} MB"
        program = asprin_program(qpref_asp.load(task["instance"], task.get("constraints", [])))
        if program and members is not None and not task.get("assume"):
            seconds = run_asprin(program, len(members))
            ours, peer, line = ours + run.seconds, peer + seconds, f"{line}  asprin {seconds:5.2f} s"
        print(line, flush=True)
    if ours:
        print(f"{peer / ours:.0f}x asprin")


if __name__ == "__main__":
    main()
